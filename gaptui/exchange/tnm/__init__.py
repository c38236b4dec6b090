"""The report tables of TNM 2.5, as they are when copied out to a spreadsheet."""
