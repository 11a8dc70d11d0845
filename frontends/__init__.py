"""Source text to programs."""
