"""The timeline: a picture of a schedule that explains it."""
