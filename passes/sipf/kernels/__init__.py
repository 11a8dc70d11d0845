"""The hot loops of SIPF."""
