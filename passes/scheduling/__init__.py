"""What every scheduler shares, and the default one."""

PASSES = ("schedule",)
