"""Large gates into small ones."""

PASSES = ("decompose",)
