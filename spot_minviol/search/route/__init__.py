"""The shortest and cheapest way to keep the specs that were chosen."""
