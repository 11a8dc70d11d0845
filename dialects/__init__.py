"""The dialects, and the packed form of their straight-line runs."""
