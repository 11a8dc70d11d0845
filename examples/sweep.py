"""Compiles a circuit with symbolic angles once, binds 1,000 sets of values, and compares the two CPU times."""

import sys
import time
from pathlib import Path

import numpy as np

import qir

circuit = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("qaoa.qasm")
qir.compile(circuit, "surface17")  # The first call also imports the passes.

start = time.process_time()
symbolic = qir.compile(circuit, "surface17")
compile_seconds = time.process_time() - start

points = np.random.default_rng(0).uniform(-np.pi, np.pi, (1000, len(symbolic.parameters)))
start = time.process_time()
results = [symbolic.bind(point) for point in points]
bind_seconds = time.process_time() - start

print(f"1 compilation: {compile_seconds:.3f} s")
print(f"{len(results)} bindings: {bind_seconds:.3f} s ({bind_seconds / compile_seconds:.1f} compilations)")
