"""What the backends for OpenQASM 2 and 3 share: names, angles and the text of straight-line runs."""
