"""From keys to records: setting up sites and runs, and taking a run."""
