"""Working with the office's own model, and with maps."""
