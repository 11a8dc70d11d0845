"""Ion traps: the fabric, a circuit at any stage of mapping, and the rules that a mapped one keeps."""
