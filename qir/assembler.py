"""Assembles eQASM text as it stands, word for word as QuTech's assembler does."""

from __future__ import annotations

from qir.backends.eqasm.binary import encode, warn_of_size
from qir.core.collector import collector_paused
from qir.core.devices.device import Device
from qir.core.devices.loading import load_device
from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.opcodes import FIXED_OPCODES
from qir.core.source import Source
from qir.frontends.eqasm.assembly import read_assembly
from qir.frontends.eqasm.opcode_map import read_opcode_map


def assemble(program: str | Source, device: str | Device, opcode_map: str | Source | None = None) -> list[int]:
    """The words of a program's text. Without the text of a `.qmap` file, it may use the fixed gates alone."""
    source = Source.from_text(program) if isinstance(program, str) else program
    if not source.text:
        raise QirError("the input is empty", source.name)
    qmap = Source.from_text(opcode_map, "<opcode map>") if isinstance(opcode_map, str) else opcode_map
    opcodes = FIXED_OPCODES if qmap is None else read_opcode_map(qmap)
    addresses = addresses_of(load_device(device))

    def gate_file(gate: str) -> str | None:
        if gate not in opcodes:
            where = qmap.name if qmap else "the fixed gates; give an opcode map that has it"
            raise QirError(f"`{gate}` is not an instruction, and has no opcode in {where}")
        return opcodes[gate].file

    try:
        with collector_paused():
            code = read_assembly(source, addresses, gate_file)
            warn_of_size(code)
            return encode(code, opcodes, addresses)
    except QirError as error:
        raise error.within(source.name, source.text) from None
