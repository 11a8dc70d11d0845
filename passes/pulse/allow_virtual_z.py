from __future__ import annotations

from dataclasses import dataclass, replace

from qir.core.gates import SYMBOLIC
from qir.core.program import Program, tables
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class AllowVirtualZ(TablePass):
    """Adds `rz` to the native gates of a device with `prx`, if the program has a rotation by a parameter.

    A line that plays pulses of any phase can also shift its frame. A swept Z rotation then sweeps a phase, and a
    swept Y rotation is one pulse, where the device's own gates would spend three on either.
    """

    name = "allow-virtual-z"

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if device.frequency_groups or not any(table.is_any(SYMBOLIC).any() for table in tables(program.body)):
            return program
        sites = tuple(replace(site, gates=site.gates and _with_rz(site.gates)) for site in device.sites)
        return replace(program, device=replace(device, gates=_with_rz(device.gates), sites=sites))


def _with_rz(gates: tuple[str, ...]) -> tuple[str, ...]:
    return (*gates, "rz") if {"prx", "r"} & set(gates) and "rz" not in gates else gates
