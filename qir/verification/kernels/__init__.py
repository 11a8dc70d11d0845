"""The inner loops of the simulator and of the proof."""
