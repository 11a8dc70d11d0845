from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import readable_qubits
from qir.core.feedback import feeding_bits, feeding_rows
from qir.core.program import Program, tables
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class PinFeedback(TablePass):
    """Pins the qubits whose results feed a branch or a loop to physical qubits 0 to 6, which alone `fmr` can read.

    The qubit that is read most often gets the most central place. Existing pins stay, and qubits for which no place
    is left are for `route-feedback` to bring there.
    """

    name = "pin-feedback"

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if program.physical:
            raise QirError("`pin-feedback` needs a logical program; run it before `place`")
        reads = Counter(
            int(table.qubits[row, 0])
            for table, tested in zip(tables(program.body), feeding_bits(program.body))
            for row in feeding_rows(table, tested)
        )
        places = readable_qubits(device)
        if not reads or len(places) == len(device.live_qubits):
            return program
        layout = list(program.initial_layout or ())
        layout += [None] * (program.width - len(layout))
        free = sorted(set(places) - set(layout), key=lambda place: (sum(device.reach(place).values()), place))
        for qubit, place in zip([qubit for qubit, _ in reads.most_common() if layout[qubit] is None], free):
            layout[qubit] = place
        return replace(program, initial_layout=tuple(layout))
