"""The hot loops of the Qmap mappers."""
