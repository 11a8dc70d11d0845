"""Gates that change nothing but the noise. Both passes are patterns that use public names alone."""

PASSES = ("twirl", "decouple")
