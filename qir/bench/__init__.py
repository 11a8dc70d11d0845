"""What `qir-bench` runs: compilations over circuits, devices and seeds, set beside published figures."""
