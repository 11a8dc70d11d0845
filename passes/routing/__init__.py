"""What every router shares: regions, pins, measurements and token swapping."""

PASSES = ()
