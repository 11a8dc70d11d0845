"""Stim's unitary gates in ours, up to a global phase. The reader and the writer share them."""

from __future__ import annotations

from math import pi

from qir.core.gates import Gate
from qir.core.gates.operation import Circuit, on, within

TO_Z: dict[str, tuple[Gate, ...]] = {"X": (Gate.H,), "Y": (Gate.SX,), "Z": ()}
"""The gates that take each Pauli to Z."""
ALIASES = {
    "CNOT": "CX", "ZCX": "CX", "ZCY": "CY", "ZCZ": "CZ", "SWAPCZ": "CZSWAP", "H_XZ": "H", "SQRT_Z": "S",
    "SQRT_Z_DAG": "S_DAG", "MZ": "M", "MRZ": "MR", "RZ": "R", "CORRELATED_ERROR": "E",
}  # fmt: skip


def to_z(pauli: str, qubit: int) -> Circuit:
    return [on(gate, qubit) for gate in TO_Z[pauli]]


def _steps(*gates: Gate) -> Circuit:
    return [on(gate, 0) for gate in gates]


_Y90, _MY90 = on(Gate.RY, 0, by=pi / 2), on(Gate.RY, 0, by=-pi / 2)
_CONTROLLED = {"X": Gate.CX, "Y": Gate.CY, "Z": Gate.CZ}

UNITARIES: dict[str, Circuit] = {
    "I": _steps(Gate.ID),
    "X": _steps(Gate.X),
    "Y": _steps(Gate.Y),
    "Z": _steps(Gate.Z),
    "S": _steps(Gate.S),
    "S_DAG": _steps(Gate.SDG),
    "SQRT_X": _steps(Gate.SX),
    "SQRT_X_DAG": _steps(Gate.SXDG),
    "SQRT_Y": [_Y90],
    "SQRT_Y_DAG": [_MY90],
    # Half turns about the diagonals of a face of the cube.
    "H": _steps(Gate.H),
    "H_NXZ": [on(Gate.Z, 0), _MY90],
    "H_XY": _steps(Gate.X, Gate.S),
    "H_NXY": _steps(Gate.X, Gate.SDG),
    "H_YZ": _steps(Gate.SX, Gate.Z),
    "H_NYZ": _steps(Gate.SXDG, Gate.Z),
    # Thirds of a turn about its corners.
    "C_XYZ": _steps(Gate.SX, Gate.S),
    "C_XYNZ": _steps(Gate.SXDG, Gate.S),
    "C_XNYZ": _steps(Gate.SXDG, Gate.SDG),
    "C_NXYZ": _steps(Gate.SX, Gate.SDG),
    "C_ZYX": _steps(Gate.SDG, Gate.SXDG),
    "C_NZYX": _steps(Gate.SDG, Gate.SX),
    "C_ZNYX": _steps(Gate.S, Gate.SX),
    "C_ZYNX": _steps(Gate.S, Gate.SXDG),
    "II": [on(Gate.ID, 0), on(Gate.ID, 1)],
    **{f"C{pauli}": [on(gate, 0, 1)] for pauli, gate in _CONTROLLED.items()},
    **{f"{pauli}CZ": [on(_CONTROLLED[pauli], 1, 0)] for pauli in "XY"},
    **{f"{a}C{b}": within(to_z(a, 0), on(_CONTROLLED[b], 0, 1)) for a in "XY" for b in "XY"},
    **{
        f"SQRT_{gate.name[1:]}{suffix}": [on(gate, 0, 1, by=angle)]
        for gate in (Gate.RXX, Gate.RYY, Gate.RZZ)
        for suffix, angle in (("", pi / 2), ("_DAG", -pi / 2))
    },
    "SWAP": [on(Gate.SWAP, 0, 1)],
    "ISWAP": [on(Gate.ISWAP, 0, 1)],
    "ISWAP_DAG": [on(Gate.ISWAP, 0, 1), on(Gate.Z, 0), on(Gate.Z, 1)],
    "CXSWAP": [on(Gate.CX, 1, 0), on(Gate.CX, 0, 1)],
    "SWAPCX": [on(Gate.CX, 0, 1), on(Gate.CX, 1, 0)],
    "CZSWAP": [on(Gate.ISWAP, 0, 1), on(Gate.SDG, 0), on(Gate.SDG, 1)],
}
WIDTHS = {name: 1 + max(max(step.qubits) for step in steps) for name, steps in UNITARIES.items()}
