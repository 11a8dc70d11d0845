"""Finds each of the source's bits in a compiled program."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count, islice

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.program import Layout, Program, Register, map_tables, tables
from qir.core.table import GateTable
from qir.verification.claims import closing_bits
from qir.verification.pairing import active_rows, bound, has_conditions, has_same_flow, measurements, without_loops
from qir.verification.stand_ins import without_opaque_operations
from qir.verification.tracking import follow
from qir.verification.verdict import Fault


def by_name(source: Program, compiled: Program, places: Mapping[int, int]) -> dict[int, int]:
    """For a format that keeps the bits. If it had to change their names, they pair by their order."""
    written, names = _written(source), source.bit_names
    numbers = {name: bit for bit, name in enumerate(compiled.bit_names)}
    missing = [names[bit] for bit in written if names[bit] not in numbers]
    if missing and compiled.bit_count != source.bit_count:
        raise Fault(f"the program has no bit {missing[0]}")
    bits = {bit: bit if missing else numbers[names[bit]] for bit in written}
    writes = measurements(compiled.body)
    last_measured = {bit: wire for wire, bit, _ in writes}
    for bit, twin in bits.items():
        if twin not in last_measured:
            raise Fault(f"nothing is measured into {names[bit]}")
        if places.get(bit, last_measured[twin]) != last_measured[twin]:
            raise Fault(f"{names[bit]} should come from qubit {places[bit]}, but comes from {last_measured[twin]}")
    twins = set(bits.values())
    for wire, _, line in (write for write in writes if write[1] not in twins):
        raise _extra_measurement(wire, line)
    return bits


def by_qubit(source: Program, compiled: Program, places: Mapping[int, int]) -> dict[int, int]:
    """For a format whose results go by qubit: those bits that the last measurement of their qubit surely gives."""
    names, source_writes, writes = source.bit_names, measurements(source.body), measurements(compiled.body)
    last_bit = {wire: bit for wire, bit, _ in writes}
    last_wire = {bit: wire for wire, bit, _ in writes}
    # A text may leave out a branch that is never taken, and its measurements with it.
    branches = tuple(node for node in source.body if has_conditions((node,)))
    conditional = {bit for _, bit, _ in measurements(branches)}
    for bit in _written(source):
        if bit not in places:
            raise QirError(f"the report needs `bits` to say which qubit is measured into {names[bit]}")
        if places[bit] not in last_bit and bit not in conditional:
            raise Fault(f"{names[bit]} should come from qubit {places[bit]}, which the program never measures")
    # For a test, a chip may have to measure a result once more on another qubit.
    if len(source_writes) == len(places) and not has_conditions(source.body):
        wanted = set(places.values())
        for wire, _, line in (write for write in writes if write[0] not in wanted):
            raise _extra_measurement(wire, line)
    in_source, on_qubit = Counter(bit for _, bit, _ in source_writes), Counter(wire for wire, _, _ in writes)
    closing, sharers = closing_bits(source), Counter(places.values())
    return {
        bit: last_bit[place]
        for bit, place in places.items()
        if bit not in conditional
        and last_wire[last_bit[place]] == place
        and (bit in closing or (sharers[place] == 1 and in_source[bit] == on_qubit[place]))
    }


def in_order(source: Program, compiled: Program, places: Mapping[int, int]) -> tuple[Program, dict[int, int]]:
    """Guesses that the bits from one qubit are its last measurements, in the source's order.

    Each of those is repeated into a new bit, which nothing overwrites. A bit that finds none stays 0.
    """
    chosen, first, numbers = _last_results(source, compiled, places), compiled.bit_count, count()

    def with_copies(table: GateTable) -> GateTable:
        found = {row: chosen.get(next(numbers)) for row in np.flatnonzero(table.gate == Gate.MEASURE).tolist()}
        copied = {row: first + bit for row, bit in found.items() if bit is not None}
        rows = np.array(list(copied), np.intp)
        longer = table.take(np.insert(np.arange(len(table)), rows, rows))
        return replace(longer, arg=np.insert(table.arg, rows + 1, list(copied.values())))

    registers = (*compiled.bit_registers, Register("copies", source.bit_count))
    longer = replace(compiled, body=map_tables(compiled.body, with_copies), bit_registers=registers)
    return longer, {bit: first + bit for bit in places}


def by_following(source: Program, compiled: Program, initial: Layout, places: Mapping[int, int]) -> Program | None:
    """Guesses that each qubit keeps the order of its measurements, and gives them the source's bits.

    None unless that agrees with `in_order`, which is all that a reader of the text can go by.
    """
    if has_conditions(source.body) or has_conditions(compiled.body):
        return None
    if not has_same_flow(source.body, compiled.body):
        source, compiled = without_loops(source, compiled)
    waiting: defaultdict[int, deque[int]] = defaultdict(deque)
    for qubit, (_, bit, _) in zip(_measured(source, range(source.qubit_count)), measurements(source.body)):
        waiting[qubit].append(bit)
    found = [waiting[qubit].popleft() if waiting[qubit] else -1 for qubit in _measured(compiled, initial)]
    chosen = _last_results(source, compiled, places)
    if -1 in found or any(waiting.values()) or len(chosen) < len(places):
        return None
    if any(found[number] != bit for number, bit in chosen.items()):
        return None
    names = iter(found)

    def named(table: GateTable) -> GateTable:
        arg, rows = table.arg.copy(), np.flatnonzero(table.gate == Gate.MEASURE)
        arg[rows] = list(islice(names, len(rows)))
        return replace(table, arg=arg)

    return replace(compiled, body=map_tables(compiled.body, named), bit_registers=source.bit_registers)


def _measured(program: Program, starts: Iterable[int | None]) -> Iterator[int]:
    """The qubit of each measurement, given the wire on which each qubit starts."""
    holders = {wire: qubit for qubit, wire in enumerate(starts) if wire is not None}
    for table in tables(bound(program).body):
        events = follow(without_opaque_operations(active_rows(table), program), holders)
        yield from (event.qubits[0] for event in events if event.kind == "measure")


def _last_results(source: Program, compiled: Program, places: Mapping[int, int]) -> dict[int, int]:
    """By the number of a measurement in the text, the bit that it gives."""
    waiting = defaultdict(list)
    for bit in sorted(_written(source), key=closing_bits(source).__contains__):
        waiting[places[bit]].append(bit)
    writes = list(enumerate(measurements(compiled.body)))
    return {number: waiting[wire].pop() for number, (wire, _, _) in reversed(writes) if waiting[wire]}


def _written(source: Program) -> list[int]:
    """In the order of their last measurements."""
    return list(dict.fromkeys(bit for _, bit, _ in reversed(measurements(source.body))))[::-1]


def _extra_measurement(wire: int, line: int) -> Fault:
    return Fault(f"qubit {wire} is measured, but the source has no such measurement", line)
