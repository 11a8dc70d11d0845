"""Wide circuits of the kinds that people run, as OpenQASM 2. The same width always gives the same text."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from random import Random

from qir.core.diagnostics import QirError

DEFAULT_QUBITS = 100
QUBITS = range(6, 1001)

Lines = Iterator[str]


def suite(spelling: str) -> dict[str, str]:
    """The texts by name, for `wide` or `wide:QUBITS`."""
    match = re.fullmatch("wide(?::([0-9]{1,9}))?", spelling)
    if not match or (width := int(match[1] or DEFAULT_QUBITS)) not in QUBITS:
        raise QirError(
            f"there is no suite `{spelling}`; give `wide`, or `wide:N` for {QUBITS[0]} to {QUBITS[-1]} qubits"
        )
    head = f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{width}];\n'
    return {f"{name}_{width}": head + "".join(family(width, Random(name))) for name, family in _FAMILIES.items()}


def _gate(name: str, *qubits: int, angles: Sequence[float] = ()) -> str:
    values = f"({','.join(map(repr, angles))})" if angles else ""
    return f"{name}{values} {','.join(f'q[{qubit}]' for qubit in qubits)};\n"


def _each(name: str, qubits: Iterable[int], *angles: float) -> Lines:
    return (_gate(name, qubit, angles=angles) for qubit in qubits)


def _angles(random: Random, count: int = 1) -> list[float]:
    return [round(random.uniform(0.1, 3), 6) for _ in range(count)]


def _pauli_rotation(paulis: dict[int, str], angle: float) -> Lines:
    """The textbook ladder."""
    turns = {"X": ("h", "h"), "Y": ("rx(pi/2)", "rx(-pi/2)")}
    ladder = [_gate("cx", a, b) for a, b in pairwise(paulis)]
    yield from (_gate(turns[axis][0], qubit) for qubit, axis in paulis.items() if axis in turns)
    yield from (*ladder, _gate("rz", [*paulis][-1], angles=[angle]), *reversed(ladder))
    yield from (_gate(turns[axis][1], qubit) for qubit, axis in paulis.items() if axis in turns)


def _qft(width: int, random: Random) -> Lines:
    for target in range(width):
        yield _gate("h", target)
        yield from (_gate("cu1", q, target, angles=[math.pi / 2 ** (q - target)]) for q in range(target + 1, width))


def _qaoa(width: int, edges: Iterable[Sequence[int]], rounds: int, random: Random) -> Lines:
    edges = list(edges)
    yield from _each("h", range(width))
    for _ in range(rounds):
        gamma, beta = _angles(random, 2)
        yield from (line for edge in edges for line in _pauli_rotation(dict.fromkeys(edge, "Z"), gamma))
        yield from _each("rx", range(width), beta)


def _qaoa_sparse(width: int, random: Random) -> Lines:
    """A ring with a random matching across it, on which nearly every vertex has degree 3."""
    order = random.sample(range(width), width)
    edges = [*pairwise([*range(width), 0]), *zip(order[::2], order[1::2])]
    return _qaoa(width, sorted({(min(edge), max(edge)) for edge in edges}), 2, random)


def _qaoa_dense(width: int, random: Random) -> Lines:
    return _qaoa(width, combinations(range(width), 2), 1, random)


def _ising(width: int, random: Random) -> Lines:
    bonds = list(pairwise(range(width)))
    return _qaoa(width, bonds[::2] + bonds[1::2], 10, random)


def _heisenberg(width: int, random: Random) -> Lines:
    """Two Trotter steps on a square lattice."""
    side = math.isqrt(width)
    bonds = [(q, q + 1) for q in range(width - 1) if (q + 1) % side] + [(q, q + side) for q in range(width - side)]
    for bond in bonds * 2:
        yield from (line for axis in "XYZ" for line in _pauli_rotation(dict.fromkeys(bond, axis), 0.2))


def _excitations(width: int, random: Random) -> Lines:
    """Fermionic double excitations within twelve neighbouring modes, by Jordan and Wigner."""
    span = min(width, 12)
    for _ in range(width // 4):
        first = random.randrange(width - span + 1)
        ends, (angle,) = sorted(random.sample(range(first, first + span), 4)), _angles(random)
        between = dict.fromkeys([*range(ends[0], ends[1]), *range(ends[2], ends[3])], "Z")
        for number, axes in enumerate(("XXXY", "XXYX", "XYYY", "YXYY", "XYXX", "YXXX", "YYXY", "YYYX")):
            paulis = dict(sorted((between | dict(zip(ends, axes))).items()))
            yield from _pauli_rotation(paulis, angle / (8 if number < 4 else -8))


def _ansatz(width: int, random: Random) -> Lines:
    """Rotations between three rings of CNOTs."""
    for layer in range(4):
        yield from (_gate("cx", (q - 1) % width, q) for q in range(width) if layer)
        yield from (_gate(name, q, angles=_angles(random)) for name in ("ry", "rz") for q in range(width))


def _bernstein_vazirani(width: int, random: Random) -> Lines:
    yield _gate("x", width - 1)
    yield from _each("h", range(width))
    yield from (_gate("cx", qubit, width - 1) for qubit in sorted(random.sample(range(width - 1), width // 2)))
    yield from _each("h", range(width - 1))


def _ghz(width: int, random: Random) -> Lines:
    yield _gate("h", 0)
    yield from (_gate("cx", 0, qubit) for qubit in range(1, width))


def _clifford(width: int, random: Random) -> Lines:
    for _ in range(20 * width):
        a, b = random.sample(range(width), 2)
        yield from (_gate(random.choice("hs"), a), _gate("cx", a, b))


def _adder(width: int, random: Random) -> Lines:
    """Cuccaro's ripple-carry adder."""
    triples = [(q, q + 1, q + 2) for q in range(0, width - 3, 2)]
    for carry, b, a in triples:
        yield from (_gate("cx", a, b), _gate("cx", a, carry), _gate("ccx", carry, b, a))
    yield _gate("cx", triples[-1][2], triples[-1][2] + 1)
    for carry, b, a in reversed(triples):
        yield from (_gate("ccx", carry, b, a), _gate("cx", a, carry), _gate("cx", carry, b))


def _volume(width: int, random: Random) -> Lines:
    """Ten layers of generic two-qubit gates on random pairs."""
    for _ in range(10):
        order = random.sample(range(width), width)
        for a, b in zip(order[::2], order[1::2]):
            for step in range(4):
                yield from [_gate("cx", a, b)] * (step > 0)
                yield from (_gate("u3", qubit, angles=_angles(random, 3)) for qubit in (a, b))


_FAMILIES: dict[str, Callable[[int, Random], Lines]] = {
    "qft": _qft, "qaoa_sparse": _qaoa_sparse, "qaoa_dense": _qaoa_dense, "ising": _ising, "heisenberg": _heisenberg,
    "excitations": _excitations, "ansatz": _ansatz, "bv": _bernstein_vazirani, "ghz": _ghz, "clifford": _clifford,
    "adder": _adder, "volume": _volume,
}  # fmt: skip
