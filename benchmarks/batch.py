"""Many small pinned circuits for IBM's fake Fez, through `to_qiskit()`, against Qiskit's level 1 on one core."""

from __future__ import annotations

import argparse
import math
import os
import time
import warnings
from collections.abc import Callable
from random import Random
from typing import Any

EDGE = [0, 1]


def layered(layers: int, random: Random, barriers: bool = False) -> Any:
    """Each layer is a random rotation of each qubit and then a CZ."""
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(2, 2)
    for _ in range(layers):
        for qubit in (0, 1):
            circuit.u(*(random.uniform(0, math.pi) for _ in range(3)), qubit)
        circuit.cz(0, 1)
        if barriers:
            circuit.barrier()
    circuit.measure([0, 1], [0, 1])
    return circuit


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circuits", type=int, default=1000)
    parser.add_argument("--layers", type=int, default=30)
    parser.add_argument("--barriers", action="store_true", help="after each layer, so that none can merge")
    args = parser.parse_args()
    # Both compilers count their cores when they are imported or first used.
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    from qiskit import transpile
    from qiskit_ibm_runtime.fake_provider import FakeFez
    from qiskit_ibm_runtime.utils.utils import is_isa_circuit

    import qir

    warnings.simplefilter("ignore", qir.QirWarning)
    backend, random = FakeFez(), Random(0)
    circuits = [layered(args.layers, random, args.barriers) for _ in range(args.circuits)]
    pinned: dict[str, Any] = {"level": 1, "initial_layout": EDGE}
    ways: dict[str, Callable[[list[Any]], list[Any]]] = {
        "Qiskit": lambda some: transpile(some, backend, optimization_level=1, initial_layout=EDGE, num_processes=1),
        "qir, one call": lambda some: [
            result.to_qiskit() for result in qir.compile(some, backend, **pinned) if isinstance(result, qir.Result)
        ],
        "qir, a call each": lambda some: [qir.compile(each, backend, **pinned).to_qiskit() for each in some],
    }
    seconds = {}
    for name, way in ways.items():
        way(circuits[:2])
        start = time.process_time()
        compiled = way(circuits)
        seconds[name] = time.process_time() - start
        assert len(compiled) == len(circuits) and not is_isa_circuit(compiled[-1], backend.target)
        gates = sum(circuit.size() for circuit in compiled) / len(compiled)
        print(f"{name:18}{seconds[name]:7.2f} s{seconds[name] / seconds['Qiskit']:7.2f}×{gates:7.0f} gates each")


if __name__ == "__main__":
    main()
