"""One record for each operation that a gate table can hold. Every other table of gates is derived from these."""

from __future__ import annotations

from enum import IntEnum
from math import inf, pi, sqrt, tau
from typing import Self

import numpy as np

from qir.core.gates.matrices import Matrix, controlled, pauli, phase, rotation
from qir.core.gates.operation import Circuit, Operation, on, within
from qir.core.gates.record import Record

_H: Matrix = (pauli("X") + pauli("Z")) / sqrt(2)
_SX: Matrix = ((1 + 1j) * pauli("I") + (1 - 1j) * pauli("X")) / 2
_SWAP: Matrix = np.eye(4, dtype=complex)[[0, 2, 1, 3]]


def _spelled(names: str, **others: str) -> dict[str, str]:
    """The gate's names in OpenQASM 2 and 3, cQASM 1 and 3, and Braket. A dash stands for none."""
    listed = zip(("qasm2", "qasm3", "cqasm1", "cqasm3", "braket"), names.split(), strict=True)
    return {language: name for language, name in listed if name != "-"} | others


def _cx(control: int, target: int) -> Operation:
    return on(Gate.CX, control, target)


def _controlled_rotation(axis: Gate, a: int, b: int, angle: float) -> Circuit:
    """X·R(θ)·X = R(−θ) about Y and Z."""
    return [on(axis, b, by=angle / 2), _cx(a, b), on(axis, b, by=-angle / 2), _cx(a, b)]


def _controlled_phase(a: int, b: int, angle: float) -> Circuit:
    """2ab = a + b − (a⊕b)."""
    return [on(Gate.P, a, by=angle / 2), *_controlled_rotation(Gate.P, a, b, angle)]


def _ccz(a: int, b: int, c: int) -> Circuit:
    """4abc = a + b + c − (a⊕b) − (a⊕c) − (b⊕c) + (a⊕b⊕c), in the order of the textbook Toffoli."""
    t, tdg = Gate.T, Gate.TDG
    on_target = [_cx(b, c), on(tdg, c), _cx(a, c), on(t, c), _cx(b, c), on(tdg, c), _cx(a, c), on(t, b), on(t, c)]
    return [*on_target, _cx(a, b), on(t, a), on(tdg, b), _cx(a, b)]


def _phases(a: int, b: int, c: int, ab: float, ac: float, bc: float, abc: float) -> Circuit:
    around_c = [_cx(b, c), on(Gate.RZ, c, by=bc), _cx(a, c), on(Gate.RZ, c, by=abc), _cx(b, c), on(Gate.RZ, c, by=ac)]
    return [*around_c, _cx(a, c), on(Gate.RZZ, a, b, by=ab)]


def _phases_matrix(ab: float, ac: float, bc: float, abc: float) -> Matrix:
    return rotation("ZZI", ab) @ rotation("ZIZ", ac) @ rotation("IZZ", bc) @ rotation("ZZZ", abc)


def _canonical(a: int, b: int, xx: float, yy: float, zz: float) -> Circuit:
    """Three CNOTs. CX turns XX, ZZ and YY into X on a, Z on b, and minus their product."""
    commuting = [_cx(a, b), on(Gate.RX, a, by=xx), on(Gate.RZ, b, by=zz), on(Gate.CZ, a, b), on(Gate.RX, a, by=-yy)]
    return [*commuting, on(Gate.SDG, b), _cx(a, b), on(Gate.S, b), on(Gate.SDG, a)]


class Gate(IntEnum):
    """A row's code, with its record. The codes are not stored anywhere, and may change."""

    record: Record
    qubit_count: int
    angle_count: int

    def __new__(cls, record: Record) -> Self:
        gate = int.__new__(cls, len(cls.__members__))
        gate._value_ = int(gate)
        gate.record, gate.qubit_count, gate.angle_count = record, record.qubits, record.angles
        return gate

    @property
    def mnemonic(self) -> str:
        return self.name.lower()

    def spelling(self, language: str) -> str:
        return self.record.spellings.get(language, self.mnemonic)

    ID = Record(1, matrix=lambda: pauli("I"), spellings=_spelled("id id i I i"))
    X = Record(1, axes="X", matrix=lambda: pauli("X"), fixed_angle=pi, spellings=_spelled("x x x X x"))
    Y = Record(1, axes="Y", matrix=lambda: pauli("Y"), fixed_angle=pi, spellings=_spelled("y y y Y y"))
    Z = Record(1, axes="Z", matrix=lambda: pauli("Z"), fixed_angle=pi, spellings=_spelled("z z z Z z"))
    H = Record(1, matrix=lambda: _H, spellings=_spelled("h h h H h"))
    S = Record(
        1, axes="Z", matrix=lambda: phase(pi / 2), fixed_angle=pi / 2, inverse=lambda: (Gate.SDG,),
        spellings=_spelled("s s s S s"),
    )  # fmt: skip
    SDG = Record(
        1, axes="Z", matrix=lambda: phase(-pi / 2), fixed_angle=-pi / 2, inverse=lambda: (Gate.S,),
        spellings=_spelled("sdg sdg sdag Sdag si"),
    )  # fmt: skip
    T = Record(
        1, axes="Z", matrix=lambda: phase(pi / 4), fixed_angle=pi / 4, inverse=lambda: (Gate.TDG,),
        spellings=_spelled("t t t T t"),
    )  # fmt: skip
    TDG = Record(
        1, axes="Z", matrix=lambda: phase(-pi / 4), fixed_angle=-pi / 4, inverse=lambda: (Gate.T,),
        spellings=_spelled("tdg tdg tdag Tdag ti"),
    )  # fmt: skip
    SX = Record(
        1, axes="X", matrix=lambda: _SX, fixed_angle=pi / 2, inverse=lambda: (Gate.SXDG,),
        spellings=_spelled("- sx x90 X90 v"),
    )  # fmt: skip
    SXDG = Record(
        1, axes="X", matrix=lambda: _SX.conj(), fixed_angle=-pi / 2, inverse=lambda: (Gate.SX,),
        spellings=_spelled("- - mx90 mX90 vi"),
    )  # fmt: skip
    RX = Record(1, 1, "X", lambda angle: rotation("X", angle), period=tau, spellings=_spelled("rx rx rx Rx rx"))
    RY = Record(1, 1, "Y", lambda angle: rotation("Y", angle), period=tau, spellings=_spelled("ry ry ry Ry ry"))
    RZ = Record(1, 1, "Z", lambda angle: rotation("Z", angle), period=tau, spellings=_spelled("rz rz rz Rz rz"))
    P = Record(1, 1, "Z", phase, period=tau, spellings=_spelled("u1 p - - phaseshift"))
    U = Record(
        1, 3,
        matrix=lambda theta, phi, lam: phase(phi) @ rotation("Y", theta) @ phase(lam),
        inverse=lambda theta, phi, lam: (Gate.U, -theta, -lam, -phi),
        spellings=_spelled("u3 U - U U"),
    )  # fmt: skip

    # Rotations by angle × the program's expression number `arg`, whose value is bound later.
    RX_SYM = Record(1, 1, "X", period=inf, kind="symbolic")
    RZ_SYM = Record(1, 1, "Z", period=inf, kind="symbolic")

    CX = Record(2, 0, "ZX", lambda: controlled(pauli("X")), spellings=_spelled("cx cx cnot CNOT cnot"))
    CY = Record(
        2, 0, "ZY", lambda: controlled(pauli("Y")), lambda a, b: within([on(Gate.SDG, b)], _cx(a, b)),
        spellings=_spelled("cy cy - CY cy"),
    )  # fmt: skip
    CZ = Record(2, 0, "ZZ", lambda: controlled(pauli("Z")), symmetric=2, spellings=_spelled("cz cz cz CZ cz"))
    CH = Record(
        2, 0, "Z-", lambda: controlled(_H),
        lambda a, b: within([on(Gate.RY, b, by=-pi / 4)], on(Gate.CZ, a, b)),
        spellings=_spelled("ch ch - - -"),
    )  # fmt: skip
    SWAP = Record(
        2, 0, "--", lambda: _SWAP, lambda a, b: within([_cx(a, b)], _cx(b, a)), symmetric=2,
        spellings=_spelled("- swap swap SWAP swap"),
    )  # fmt: skip
    CP = Record(
        2, 1, "ZZ", lambda angle: controlled(phase(angle)), _controlled_phase,
        period=tau, symmetric=2,
        spellings=_spelled("cu1 cp cr CR cphaseshift"),
    )  # fmt: skip

    # A full turn is −1, which a control turns into a relative phase. So these three have twice the period.
    CRX = Record(
        2, 1, "ZX", lambda angle: controlled(rotation("X", angle)),
        lambda a, b, angle: within([on(Gate.H, b)], on(Gate.CRZ, a, b, by=angle)),
        period=2 * tau,
        spellings=_spelled("- crx - - -"),
    )  # fmt: skip
    CRY = Record(
        2, 1, "ZY", lambda angle: controlled(rotation("Y", angle)),
        lambda a, b, angle: _controlled_rotation(Gate.RY, a, b, angle),
        period=2 * tau,
        spellings=_spelled("- cry - - -"),
    )  # fmt: skip
    CRZ = Record(
        2, 1, "ZZ", lambda angle: controlled(rotation("Z", angle)),
        lambda a, b, angle: _controlled_rotation(Gate.RZ, a, b, angle),
        period=2 * tau,
        spellings=_spelled("crz crz - - -"),
    )  # fmt: skip

    RXX = Record(
        2, 1, "XX", lambda angle: rotation("XX", angle),
        lambda a, b, angle: within([_cx(a, b)], on(Gate.RX, a, by=angle)),
        period=tau, symmetric=2,
        spellings=_spelled("- - - - xx"),
    )  # fmt: skip
    RYY = Record(
        2, 1, "YY", lambda angle: rotation("YY", angle),
        lambda a, b, angle: within([on(Gate.SX, a), on(Gate.SX, b)], on(Gate.RZZ, a, b, by=angle)),
        period=tau, symmetric=2,
        spellings=_spelled("- - - - yy"),
    )  # fmt: skip
    RZZ = Record(
        2, 1, "ZZ", lambda angle: rotation("ZZ", angle),
        lambda a, b, angle: within([_cx(a, b)], on(Gate.RZ, b, by=angle)),
        period=tau, symmetric=2,
        spellings=_spelled("- - - - zz"),
    )  # fmt: skip
    CCX = Record(
        3, 0, "ZZX", lambda: controlled(controlled(pauli("X"))),
        lambda a, b, c: within([on(Gate.H, c)], on(Gate.CCZ, a, b, c)),
        symmetric=2,
        spellings=_spelled("ccx ccx toffoli CCX ccnot"),
    )  # fmt: skip
    CCZ = Record(
        3, 0, "ZZZ", lambda: controlled(controlled(pauli("Z"))), _ccz, symmetric=3,
        spellings=_spelled("- - - - -", qiskit="ccz"),
    )  # fmt: skip
    CSWAP = Record(
        3, 0, "Z--", lambda: controlled(_SWAP), lambda a, b, c: within([_cx(c, b)], on(Gate.CCX, a, b, c)),
        spellings=_spelled("- cswap - CSWAP cswap"),
    )  # fmt: skip

    # Blocks, which the router synthesises for the place where they land.
    # RXX · RYY · RZZ, the core of a KAK decomposition.
    CAN = Record(
        2, 3, "--", lambda xx, yy, zz: rotation("XX", xx) @ rotation("YY", yy) @ rotation("ZZ", zz), _canonical,
        period=tau, symmetric=2,
    )  # fmt: skip
    # Z rotations of the parities a⊕b, a⊕c, b⊕c and a⊕b⊕c.
    PHASES = Record(3, 4, "ZZZ", _phases_matrix, _phases, period=tau)
    # A Z rotation of the parity of any number of qubits.
    PARITY = Record(1, 1, variadic=True)

    # Routing. MOVE a, b is a SWAP where b is known to hold |0⟩, and its definition is exact only there.
    MOVE = Record(2, 0, "--", lambda: _SWAP, lambda a, b: [_cx(a, b), _cx(b, a)])
    # BRIDGE a, m, b is CX a, b by way of m.
    BRIDGE = Record(
        3, 0, "---", lambda: controlled(pauli("IX")),
        lambda a, m, b: [_cx(a, m), _cx(m, b), _cx(a, m), _cx(m, b)],
    )  # fmt: skip

    MEASURE = Record(1, kind="other")  # into bit number `arg`
    RESET = Record(1, kind="other")
    BARRIER = Record(1, kind="other", variadic=True)
    WAIT = Record(1, kind="wait", variadic=True)  # for `arg` cycles
    WAIT_NS = Record(1, 1, kind="wait", variadic=True)  # for "angle" nanoseconds, until a device counts the cycles

    # Prefixes: each adds one qubit to the next row that is not a prefix, its head.
    CTRL = Record(1, axes="Z", kind="prefix")  # a control, for any head that is a named unitary gate
    NEGCTRL = Record(1, axes="Z", kind="prefix")  # a control that is active on |0⟩
    WITH = Record(1, kind="prefix")  # one more operand of a variadic gate

    # An operation that only its tag describes. Nothing crosses it, and it takes `arg` cycles.
    OPAQUE = Record(1, kind="other", variadic=True)
    # exp(−iθP/2) for a string of Paulis P. Each of its rows has its qubit's `Axis` in `arg`.
    PAULI = Record(1, 1, variadic=True)

    # A rotation by θ about the axis cos φ · X + sin φ · Y.
    PRX = Record(
        1, 2, "-", lambda theta, phi: rotation("Z", phi) @ rotation("X", theta) @ rotation("Z", -phi),
        lambda a, theta, phi: within([on(Gate.RZ, a, by=-phi)], on(Gate.RX, a, by=theta)),
        inverse=lambda theta, phi: (Gate.PRX, -theta, phi),
        spellings=_spelled("- - - - prx", qiskit="r"),
    )  # fmt: skip
    # The echoed cross-resonance gate.
    ECR = Record(
        2, 0, "-X", lambda: (pauli("XI") - pauli("YX")) / sqrt(2),
        lambda a, b: [on(Gate.S, a), on(Gate.RX, b, by=pi / 2), _cx(a, b), on(Gate.X, a)],
        spellings=_spelled("- - - ECR ecr"),
    )  # fmt: skip
    ISWAP = Record(
        2, 0, "--", lambda: np.diag([1, 1j, 1j, 1]) @ _SWAP,
        lambda a, b: [on(Gate.S, a), on(Gate.S, b), on(Gate.H, a), _cx(a, b), _cx(b, a), on(Gate.H, b)],
        inverse=lambda: (Gate.CAN, pi / 2, pi / 2, 0.0), symmetric=2,
        spellings=_spelled("- - - ISWAP iswap"),
    )  # fmt: skip

    # A wait for the program's expression number `arg` × (first "angle" in nanoseconds + second in cycles). It takes no
    # cycles in a schedule: all that starts with it or after it, on any qubit, is later by its length.
    WAIT_SYM = Record(1, 2, kind="wait", variadic=True)

    # As RZ_SYM. Only lowering makes them, for a device whose RZZ or RXX takes a parameter.
    RZZ_SYM = Record(2, 1, "ZZ", period=inf, symmetric=2, kind="symbolic")
    RXX_SYM = Record(2, 1, "XX", period=inf, symmetric=2, kind="symbolic")
