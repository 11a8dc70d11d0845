"""Gates, programs, devices and diagnostics. Nothing here knows xDSL."""
