"""The hot loops of CTQr."""
