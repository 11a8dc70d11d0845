"""Pauli rotations in a moving Clifford frame."""
