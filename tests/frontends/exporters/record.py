"""Records what other tools write for small circuits, with the state that each tool says its circuit leaves.

    uv run --no-project --with amazon-braket-sdk --with pytket --with pennylane python record.py > samples.json

Each circuit acts on the same product state, so that a wrong gate shows in the eight amplitudes.
"""

import inspect
import json
import sys
from importlib.metadata import version

import numpy as np

ANGLES = (0.3, -1.1, 2.9)
START = np.kron(np.kron([0.6, 0.8j], [0.28, -0.96]), [0.8 * np.exp(0.4j), 0.6])
WIRES = [2, 0, 1]


def braket():
    from braket.circuits import Circuit, Instruction, gates
    from braket.circuits.serialization import IRType
    from scipy.stats import unitary_group

    def sample(circuit):
        circuit.i([0, 1, 2])
        return circuit.to_ir(IRType.OPENQASM).source, circuit.to_unitary()

    for name, kind in vars(gates).items():
        if inspect.isclass(kind) and kind.__module__ == gates.__name__ and name not in ("Unitary", "PulseGate"):
            gate = kind(*ANGLES[: len(inspect.signature(kind.__init__).parameters) - 1])
            circuit, wires = Circuit(), WIRES[: gate.qubit_count]
            circuit.add_instruction(Instruction(gate, wires))
            if 0 < len(wires) < 3:
                circuit.add_instruction(Instruction(gate, wires, control=1, control_state="0", power=-2))
            if gate.qubit_count == 1 and name not in ("H", "GPi"):  # Their eigenvalue -1 lies on the branch cut.
                circuit.add_instruction(Instruction(gate, wires, control=[1, 0], power=0.5))
            yield name, *sample(circuit)
    for width in (1, 2):
        matrix = unitary_group.rvs(2**width, random_state=width)
        yield f"unitary{width}", *sample(Circuit().unitary(matrix=matrix, targets=WIRES[:width]))
    yield "unitary3", *sample(Circuit().unitary(matrix=1j * np.eye(8)[[3, 0, 1, 7, 2, 6, 5, 4]], targets=WIRES))


def pytket():
    from pytket import Circuit
    from pytket.qasm import circuit_to_qasm_str, qasm

    for name, kind in {kind.name: kind for kind in _pytket_types(qasm)}.items():
        for angle_count, width in ((a, w) for w in (1, 2, 3) for a in range(4)):
            try:
                circuit = Circuit(3).add_gate(kind, ANGLES[:angle_count], WIRES[:width])
            except RuntimeError:
                continue
            for header in ("hqslib1", "qelib1"):
                try:
                    yield f"{name}-{header}", circuit_to_qasm_str(circuit, header), circuit.get_unitary()
                except qasm.QASMUnsupportedError:
                    continue
            break


def _pytket_types(qasm):
    tables = (qasm.NOPARAM_COMMANDS, qasm.PARAM_COMMANDS, qasm.NOPARAM_EXTRA_COMMANDS, qasm.PARAM_EXTRA_COMMANDS)
    return [kind for table in tables for kind in table.values() if kind.name not in ("Measure", "Reset", "Barrier")]


def pennylane():
    import pennylane as qml

    circuits = {
        "phases": [qml.GlobalPhase(0.3), qml.GlobalPhase(0.2, [0, 1]), qml.Identity([0, 2]), qml.RX(1e-5, 1)],
        "matrix": [qml.QubitUnitary(qml.matrix(qml.IsingXY(0.7, [0, 1])), [2, 0]), qml.SX(1)],
        "controlled": [qml.CRot(*ANGLES, [2, 0]), qml.CCZ(WIRES), qml.CH([1, 2]), qml.PSWAP(0.4, [0, 1])],
    }
    for name, operations in circuits.items():
        tape = qml.tape.QuantumScript([*map(qml.Identity, range(3)), *operations])
        yield name, qml.to_openqasm(tape, wires=qml.wires.Wires(range(3))), qml.matrix(tape, wire_order=range(3))


if __name__ == "__main__":
    lines = [
        json.dumps([f"{package}-{version(package)}-{name}", text, (matrix @ START).view(float).round(9).tolist()])
        for package, tool in (("amazon-braket-sdk", braket), ("pytket", pytket), ("pennylane", pennylane))
        for name, text, matrix in tool()
    ]
    sys.stdout.write("[\n" + ",\n".join(lines) + "\n]\n")
