"""One-qubit and two-qubit gates as a device's own."""
