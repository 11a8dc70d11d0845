"""Compares `objective="fidelity"` with Qiskit's level 3 on a calibrated 127-qubit Target.

Both outputs are judged in the Target's own gates and by the Target's own figures, with no code of the compiler.
"""

import argparse
import math
import statistics
import sys
from collections import defaultdict
from importlib import import_module
from pathlib import Path

from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, Target

import qir
from qir.core.devices.loading import load_device

SHARED = Path(__file__).resolve().parents[2] / "shared"


def target_named(name: str, seed: int) -> Target:
    if name == "sherbrooke":
        return import_module("qiskit_ibm_runtime.fake_provider").FakeSherbrooke().target
    # The random figures follow the order of the edges, which `make_symmetric` would vary from run to run.
    coupling = CouplingMap([pair for edge in load_device("eagle127").edges for pair in (edge, edge[::-1])])
    return GenericBackendV2(127, coupling_map=coupling, seed=seed).target


def log_success(circuit: QuantumCircuit, target: Target) -> tuple[float, float]:
    """The logarithm of the chance that no instruction fails, and of the chance that no idle qubit decays either."""
    gates = idle = 0.0
    ahead: defaultdict[int, float] = defaultdict(float)  # as late as possible, so in seconds before the end
    for instruction in reversed(circuit.data):
        if instruction.name == "barrier":
            continue
        qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
        known = target[instruction.name][qubits]
        gates += math.log(max(1 - (known.error or 0), 1e-300))
        started = [qubit for qubit in qubits if qubit in ahead]
        end = max(ahead[qubit] for qubit in qubits)
        for qubit in started:
            times = target.qubit_properties[qubit]
            idle -= (end - ahead[qubit]) * (1 / (6 * times.t1) + 1 / (3 * times.t2))
        ahead.update(dict.fromkeys(qubits, end + (known.duration or 0)))
    return gates, gates + idle


def referee_check(source: Path, compiled: QuantumCircuit, target: Target) -> None:
    referee = import_module("wide")
    referee.score(compiled, target)
    if not referee.agrees(referee.load(source), compiled):
        sys.exit(f"the referee does not confirm {source.stem}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("circuits", nargs="*", type=Path, help="default: all of ../shared/circuits/algorithms")
    parser.add_argument(
        "--target",
        choices=["generic", "sherbrooke"],
        default="generic",
        help="Qiskit's random figures on the Eagle lattice, or IBM's snapshot from qiskit-ibm-runtime",
    )
    parser.add_argument("--seed", type=int, default=1, help="of the random figures and of both compilers")
    parser.add_argument("--level", type=int, default=2)
    parser.add_argument("--no-referee", action="store_true")
    arguments = parser.parse_args()
    sys.path.insert(0, str(SHARED / "referee"))

    target = target_named(arguments.target, arguments.seed)
    gains = []
    print(
        f"{'':24}{'gates and readout':>30}{'with idle decay':>30}\n{'circuit':24}"
        + f"{'Qiskit':>10}{'qir':>10}{'ratio':>10}" * 2
    )
    for path in arguments.circuits or sorted((SHARED / "circuits" / "algorithms").glob("*.qasm")):
        circuit = QuantumCircuit.from_qasm_file(str(path))
        theirs = log_success(
            transpile(circuit, target=target, optimization_level=3, seed_transpiler=arguments.seed), target
        )
        result = qir.compile(path, target, objective="fidelity", level=arguments.level, seed=arguments.seed)
        if not arguments.no_referee:
            referee_check(path, result.to_qiskit(), target)
        ours = log_success(result.to_qiskit(), target)
        gains.append([a - b for a, b in zip(ours, theirs)])
        cells = (f"{math.exp(x):10.3g}" for a, b in zip(theirs, ours) for x in (a, b, b - a))
        print(f"{path.stem:24}{''.join(cells)}", flush=True)
    for label, summary in (("geometric mean", statistics.mean), ("median", statistics.median), ("worst", min)):
        print(f"{label:24}" + "".join(f"{math.exp(summary(column)):30.3f}" for column in zip(*gains)))


if __name__ == "__main__":
    main()
