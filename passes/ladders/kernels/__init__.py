"""Pauli strings in a moving Clifford frame, and the searches that write gates for them."""
