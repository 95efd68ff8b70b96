"""Plans and traces as text."""
