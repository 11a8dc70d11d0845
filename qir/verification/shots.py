"""Finds the circuit in a program that repeats it, as `--shots` writes one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from qir.core.conditions import bits_read
from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Program, join
from qir.core.table import GateTable
from qir.verification.pairing import active_rows, measurements
from qir.verification.verdict import Fault, OutOfReach


def one_shot(compiled: Program, shots: int, device: Device) -> Program:
    """A shot without its opening resets. It stands for all, since no qubit or bit carries over to the next."""
    body = compiled.body
    if shots > 1 and compiled.used_qubits():
        nodes = [node for node in body if not isinstance(node, GateTable) or active_rows(node)]
        if len(nodes) != 1 or not isinstance(nodes[0], For):
            raise OutOfReach(f"the report gives `shots` as {shots}, and the program does not read as one loop")
        if nodes[0].count != shots:
            raise Fault(f"the report gives `shots` as {shots}, but the program has {nodes[0].count}", nodes[0].line)
        body = nodes[0].body
        _measured_after(body, frozenset())
    body, reset = _without_opening_resets(body, device)
    shot = replace(compiled, body=body)
    for qubit in sorted(set(shot.map_tables(active_rows).used_qubits()) - reset):
        raise Fault(f"a shot must start by resetting qubit {qubit}")
    return shot


def _without_opening_resets(body: Body, device: Device) -> tuple[Body, set[int]]:
    """What follows the resets of cycle 0, timed from their end, and their qubits."""
    if not body or not isinstance(run := body[0], GateTable):
        return body, set()
    is_opening = (run.gate == Gate.RESET) & (run.start == 0)
    resets, rest = run.take(is_opening), run.take(~is_opening)
    reset_cycles = int(resources_of(device).durations(resets).max(initial=0))
    rest = replace(rest, start=np.maximum(rest.start - reset_cycles, 0))
    return join([rest, *body[1:]]), set(resets.qubits[:, 0].tolist())


def _measured_after(body: Body, measured: frozenset[int]) -> frozenset[int]:
    """The bits that have surely been measured by the end of `body`. A test of any other may see an earlier shot's."""
    for node in body:
        if isinstance(node, GateTable):
            measured |= {bit for _, bit, _ in measurements((node,))}
        elif isinstance(node, For):
            measured = _measured_after(node.body, measured)
        elif not measured.issuperset(bits_read(node.condition)):
            raise OutOfReach("a condition may read a result of the shot before")
        elif isinstance(node, If):
            measured = _measured_after(node.then, measured) & _measured_after(node.otherwise, measured)
        else:
            _measured_after(node.body, measured)
    return measured
