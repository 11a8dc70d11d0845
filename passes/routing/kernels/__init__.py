"""Token swapping, and SWAPs written into a run."""
