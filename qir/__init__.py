"""An MLIR-style compiler for quantum circuits."""
