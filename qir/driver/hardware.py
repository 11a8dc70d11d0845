"""The way from a schedule down to eQASM, OpenPulse and Q1ASM: the passes, the files and the figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.backends.eqasm import binary, text
from qir.backends.eqasm.issue import issue_figures
from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import addresses_of
from qir.core.eqasm.instructions import Bundle, Code
from qir.core.eqasm.opcodes import FIXED_OPCODES, opcode_map
from qir.core.pulses import pulses
from qir.dialects.eqasm import holds_code, read_code
from qir.dialects.packing import build_module, read_header, read_program
from qir.dialects.pulse import holds_pulses, read_pulses
from qir.dialects.q1asm import holds_sequencers, read_sequencers
from qir.driver.formats import HARDWARE_FORMATS
from qir.driver.options import Options
from qir.driver.stages import OUTPUT, Stages
from qir.passes import get_all_passes, q1asm
from qir.passes.eqasm.allocate_masks import AllocateMasks
from qir.passes.eqasm.await_readouts import AwaitReadouts
from qir.passes.eqasm.feedback import with_feedback
from qir.passes.eqasm.form_bundles import FormBundles
from qir.passes.eqasm.group_masks import GroupMasks
from qir.passes.eqasm.lower_to_eqasm import LowerToEqasm
from qir.passes.eqasm.pin_feedback import PinFeedback
from qir.passes.eqasm.route_feedback import RouteFeedback
from qir.passes.pulse.allow_virtual_z import AllowVirtualZ
from qir.passes.pulse.lower_to_pulse import LowerToPulse
from qir.passes.pulse.repeat_shots import RepeatShots
from qir.passes.pulse.round_angles import RoundAngles
from qir.passes.pulse.sweep import Sweep
from qir.passes.table_pass import PackedPass

if TYPE_CHECKING:
    from qir.driver.search import Search

EQASM_FORMATS = ("eqasm", "eqasm-binary", "eqasm-hex")

_WITHIN_EQASM = (GroupMasks(), FormBundles(), AllocateMasks())


def lowering(options: Options) -> Stages:
    """What the options' format adds to each stage."""
    stages = _from_schedule(options.emit, options.shots, options.sweep)
    if options.emit not in EQASM_FORMATS:
        return {"optimize": [AllowVirtualZ()] * bool(options.sweep), **stages}
    if options.is_placed or options.searches:
        return stages
    # The other papers' placers are left as their papers have them.
    pins = [PinFeedback()] * (options.mapper in (None, "ctqr"))
    return {"optimize": pins, "route": [RouteFeedback()], **stages}


def _from_schedule(
    format: str | None, shots: int | None = None, sweeps: Sequence[tuple[str, float, float, int]] = ()
) -> dict[str, Sequence[PackedPass]]:
    """Each point of a sweep starts with a reset, as a shot does."""
    loops = [RepeatShots(shots or 1), *(Sweep(*sweep) for sweep in sweeps)] if shots or sweeps else []
    to_pulses = [LowerToPulse(), *loops]
    if format in EQASM_FORMATS:
        return {"schedule": [AwaitReadouts()], "pulse": to_pulses, OUTPUT: [LowerToEqasm(), *_WITHIN_EQASM]}
    if format == "qblox":
        known = get_all_passes()
        waiting, *to_q1asm = (cast("PackedPass", known[name]()()) for name in q1asm.PASSES)
        return {"schedule": [waiting], "pulse": to_pulses, OUTPUT: to_q1asm}
    return {"pulse": to_pulses}


def extend(passes: Sequence[ModulePass], options: Options) -> list[ModulePass]:
    """A list of passes that has no stages, with what the options' format needs among them and after them."""
    if options.emit in EQASM_FORMATS:
        passes = [replace(cast("Search", p), feedback=True) if p.name == "search" else p for p in with_feedback(passes)]
    rounding = [] if options.round_angles is None else [RoundAngles(options.round_angles)]
    if options.emit not in HARDWARE_FORMATS:
        return [*passes, *rounding]
    stages = _from_schedule(options.emit, options.shots, options.sweep)
    names = [a_pass.name for a_pass in passes]
    own = names.index(LowerToPulse.name) if LowerToPulse.name in names else len(passes)
    before, after = ([p for p in stages.get(stage, ()) if p.name not in names] for stage in ("schedule", "pulse"))
    lowered = any(p.name in names for p in stages.get(OUTPUT, ()))
    first = [AllowVirtualZ()] * (bool(options.sweep) and options.emit not in EQASM_FORMATS)
    rest = [] if lowered else [*after, *stages.get(OUTPUT, ())]
    return [*first, *passes[:own], *rounding, *before, *passes[own:], *rest]


def lower(module: ModuleOp, format: str, shots: int | None = None) -> ModuleOp:
    """A module that is ready for `format`: the given one, or a copy on which the missing passes have run.

    `shots` applies to a timed circuit. A module that is lowered already has its own.
    """
    stages = _from_schedule(format, shots)
    passes: Sequence[PackedPass]
    if holds_code(module):
        if format not in EQASM_FORMATS:
            raise QirError(f"eQASM cannot be written as `{format}`; write that after `lower-to-pulse` instead")
        passes = () if _is_allocated(read_code(module, format)) else _WITHIN_EQASM
    elif holds_sequencers(module):
        if format != "qblox":
            raise QirError(f"Q1ASM cannot be written as `{format}`; write that after `lower-to-pulse` instead")
        passes = ()
    elif holds_pulses(module):
        passes = stages.get(OUTPUT, ())
    else:
        module, passes = build_module(read_program(module)), [a_pass for stage in stages.values() for a_pass in stage]
    if passes:
        module = module.clone()
    with collector_paused():
        for a_pass in passes:
            a_pass.apply_packed(module)
    return module


def _is_allocated(code: Code) -> bool:
    return not any(isinstance(slot.targets, tuple) for s in code if isinstance(s, Bundle) for slot in s.slots)


def emit(module: ModuleOp, format: str) -> str | bytes:
    module = lower(module, format)
    header = read_header(module)
    if format == "openpulse":
        from qir.backends import openpulse

        return openpulse.emit(read_pulses(module, format), header)
    if format == "qblox":
        from qir.backends import qblox

        return qblox.emit(read_sequencers(module, format))
    code, device = read_code(module, format), header.require_device(format)
    binary.warn_of_size(code)  # It also refuses text that no assembler could take.
    if format == "eqasm":
        return text.program_text(code, device.name)
    words = binary.encode(code, opcode_map(code), addresses_of(device))
    return binary.as_hex(words) if format == "eqasm-hex" else binary.as_bytes(words)


def side_files(module: ModuleOp, format: str) -> dict[str, str]:
    """The opcode map and the chip's layout, which an assembler and the control store need."""
    if format not in EQASM_FORMATS:
        return {}
    header, code = read_header(module), read_code(lower(module, format), format)
    return {
        ".qmap": text.opcode_map_text(opcode_map(code), header.expressions),
        ".layout": text.layout_text(addresses_of(header.require_device(format))),
    }


def figures(module: ModuleOp) -> dict[str, Any]:
    """What the report says of a lowered module."""
    header = read_header(module)
    if holds_pulses(module):
        program = read_pulses(module, "report")
        return {"pulses": sum(1 for _ in pulses(program.score)), "waveforms": len(program.waveforms)}
    if holds_sequencers(module):
        from qir.backends import qblox

        return qblox.figures(read_sequencers(module, "report"))
    if not holds_code(module):
        return {}
    code = read_code(module, "report")
    opcodes = []
    for gate, (opcode, _) in opcode_map(code).items():
        if gate not in FIXED_OPCODES:
            axis, radians = text.gate_meaning(gate, header.expressions) or (None, None)
            opcodes.append({"gate": gate, "opcode": opcode, "axis": axis, "radians": radians})
    return {**issue_figures(code, header.require_device("report").control.words_per_cycle), "opcodes": opcodes}
