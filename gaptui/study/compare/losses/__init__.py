"""A receiver's insertion loss in the field."""
