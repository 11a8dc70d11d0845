"""Follows the source's bits through cQASM 1's register `b`, where measuring q[i] always writes b[i]."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from qir.core.gates import Gate
from qir.core.program import Body, For, If, Node
from qir.core.table import GateTable

_UNKNOWN = -1


@dataclass(frozen=True)
class Results:
    """What is sure at one point of a program, whichever way its branches went. All that is not listed is 0."""

    qubit_of: Mapping[int, int] = field(default_factory=dict)  # for each bit, the qubit last measured into it
    bit_in: Mapping[int, int] = field(default_factory=dict)  # for each index of `b`, the bit that it holds

    def holder(self, bit: int) -> int | None:
        """The index of `b` that holds a measured bit, if one does."""
        qubit = self.qubit_of.get(bit, _UNKNOWN)
        return qubit if self.bit_in.get(qubit) == bit else None

    def after(self, node: Node | Body) -> Results:
        if isinstance(node, GateTable):
            return self._after_run(node)
        if isinstance(node, tuple):
            results = self
            for inner in node:
                results = results.after(inner)
            return results
        if isinstance(node, If):
            return self.after(node.then).merged(self.after(node.otherwise))
        # Each round overwrites the same entries, so a second adds nothing to the first.
        return self.after(node.body) if isinstance(node, For) else self.merged(self.after(node.body))

    def merged(self, other: Results) -> Results:
        """What is sure where two paths meet."""
        if other is self:
            return self
        qubit_of = dict.fromkeys([*self.qubit_of, *other.qubit_of], _UNKNOWN)
        bit_in = dict.fromkeys([*self.bit_in, *other.bit_in], _UNKNOWN)
        for bit, qubit in {**self.qubit_of, **other.qubit_of}.items():
            if self._agree(bit, qubit) and other._agree(bit, qubit) and bit_in.get(qubit) == _UNKNOWN:
                qubit_of[bit], bit_in[qubit] = qubit, bit
        return Results(qubit_of, bit_in)

    def _agree(self, bit: int, qubit: int) -> bool:
        return self.holder(bit) == qubit or (bit not in self.qubit_of and qubit not in self.bit_in)

    def _after_run(self, run: GateTable) -> Results:
        writes = run.take(run.is_any((Gate.MEASURE, Gate.RESET)))
        if not writes:
            return self
        qubit_of, bit_in = dict(self.qubit_of), dict(self.bit_in)
        for gate, qubit, bit in zip(writes.gate.tolist(), writes.qubits[:, 0].tolist(), writes.arg.tolist()):
            if gate == Gate.MEASURE:
                qubit_of[bit], bit_in[qubit] = qubit, bit
            elif qubit in bit_in:  # QX clears b[i] in `prep_z`.
                bit_in[qubit] = _UNKNOWN
        return Results(qubit_of, bit_in)
