"""Which specs to keep."""
