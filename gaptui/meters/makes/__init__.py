"""What is peculiar to each make of meter. Every module here lists its `EXPORTS`."""
