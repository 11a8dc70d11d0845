"""Pulse synthesis and scheduling on a reservation table."""
