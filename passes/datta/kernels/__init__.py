"""The hot loops of the mapper of Datta et al."""
