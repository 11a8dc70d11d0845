"""Programs to text."""
