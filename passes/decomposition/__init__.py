"""Large gates into small ones, and back."""

PASSES = ("decompose", "raise-controls", "split-phases")
