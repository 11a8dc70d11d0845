"""Compares two programs of any width, as products of Pauli rotations."""
