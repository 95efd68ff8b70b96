"""Systems made of parts."""
