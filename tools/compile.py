"""qir-compile: a circuit and a device to a program that the device can run."""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qir import __version__
from qir.core.collector import collector_paused
from qir.core.devices.loading import device_names, device_to_json, exclude, load_device
from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.driver.formats import FORMATS, HARDWARE_FORMATS, format_for
from qir.driver.options import LEVELS, MAPPERS, OBJECTIVES, SCHEDULES, Options
from qir.frontends import CIRCUIT_LANGUAGES
from qir.tools.output import Destination, beside, check_destinations, write_outputs
from qir.tools.running import interruptible, progress_line, run_tool, shown_warnings

if TYPE_CHECKING:
    from qir.result import Result


def main(argv: Sequence[str] | None = None) -> int:
    parser = argument_parser()
    args = parser.parse_args(argv)
    if args.input is None and not (args.print_device or args.print_pipeline):
        parser.error("give an INPUT, or `-` for standard input")
    args.emit = args.emit or format_for(args.output)
    options: dict[str, Any] = {
        field.name: value for field in fields(Options) if (value := getattr(args, field.name)) is not None
    }
    options.pop("initial_layout", None)  # It may name qubits, so it waits for the circuit.
    try:
        Options(**options)
    except QirError as error:
        parser.error(error.cause)
    if args.shots and args.emit not in HARDWARE_FORMATS:
        parser.error(f"--shots needs --emit with one of {', '.join(HARDWARE_FORMATS)}")
    action = _print_device if args.print_device else _print_pipeline if args.print_pipeline else _compile
    with collector_paused():
        return run_tool(lambda: action(args, options))


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="qir-compile", description="Compiles a quantum circuit for a device.")
    add = parser.add_argument
    add("input", metavar="INPUT", nargs="?", help="OpenQASM 2 or 3, cQASM 1 or 3, eQASM, RevLib or IR; `-` reads stdin")
    add("--device", metavar="NAME|FILE", required=True, help=f"a device file, or one of {', '.join(device_names())}")
    add("--language", choices=CIRCUIT_LANGUAGES, help="default: detected")
    add("--version", action="version", version=f"%(prog)s {__version__}")

    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="OUT", help="default: standard output")
    add("--emit", choices=FORMATS, help="default: by OUT's suffix, else cqasm on a timed device and qasm2 on another")
    add("--report", metavar="R.json", help="write the figures, the layouts and the bits")
    add("--timeline", metavar="T.html", type=_drawing, help="draw the schedule, as a page or as an .svg picture")
    add("--verify", action="store_true", help="check that the output is legal, and equivalent to the input")
    add("--bind", metavar="NAME=VALUE,...", type=_values, help="give every symbolic angle a value")
    add("--shots", metavar="N", type=int, help="repeat a hardware program N times")
    add("--print-pipeline", action="store_true", help="print the passes as `qir-opt -p` takes them, and stop")
    add("--print-device", action="store_true", help="print the device as a device file, and stop")

    add = parser.add_argument_group("optimisation").add_argument
    add("-O", dest="level", type=int, choices=LEVELS, help="0 as written, 1 cancel, 2 resynthesise (default), 3 search")
    add("--mapper", choices=MAPPERS, help="a paper's own pipeline, in place of the level's")
    add("--objective", choices=OBJECTIVES, help="what placement and routing aim for (default: latency)")
    add("--schedule", choices=SCHEDULES, help="start operations as late (default) or as soon as possible")
    add("--seed", metavar="N", type=int, help="default: 0")
    add("--fixed-angles", action="store_true", help="use only X and Y rotations of 45, 90 and 180 degrees")
    add("--round-angles", metavar="RAD", type=float, help="move angles by up to RAD, so that fewer pulses remain")

    add = parser.add_argument_group("placement").add_argument
    add("--initial-layout", metavar="3,0,5", type=_layout, help="pin qubits in order (`3,_,5`) or by name (`q[2]=5`)")
    add("--keep-placement", action="store_true", help="take qubit n to be physical qubit n, and do not route")
    add("--restore-layout", action="store_true", help="move every qubit back to where it started")
    add("--dead-qubits", metavar="4,9", type=_qubits, help="physical qubits to leave alone")
    add("--dead-edges", metavar="2-5,3-6", type=_edges, help="edges to leave alone")
    return parser


def _compile(args: argparse.Namespace, options: dict[str, Any]) -> None:
    from qir.compilation import compile

    inputs = [args.input, args.device]
    check_destinations([args.output, args.report, args.timeline], inputs)
    source = Source.read(args.input)
    with shown_warnings(source), interruptible():
        with progress_line() as progress:
            result = compile(
                source, language=args.language, initial_layout=args.initial_layout, progress=progress, **options
            )
        if args.verify:
            result.verify().require()
        outputs = _outputs(args, result)
    check_destinations([path for path, _ in outputs], inputs)
    write_outputs(outputs)


def _outputs(args: argparse.Namespace, result: Result) -> list[tuple[Destination, str | bytes]]:
    outputs: list[tuple[Destination, str | bytes]] = [(args.output, result.emit_bytes())]
    if args.output:
        outputs += beside(args.output, result.side_files())
    if args.report:
        entries = (f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in result.report.items())
        outputs.append((args.report, "{\n" + ",\n".join(entries) + "\n}\n"))
    if args.timeline:
        outputs.append((args.timeline, result.timeline(svg=args.timeline.lower().endswith(".svg"))))
    return outputs


def _print_pipeline(args: argparse.Namespace, options: dict[str, Any]) -> None:
    from qir.compilation import layout_of
    from qir.core.program import Program
    from qir.driver.inputs import read_circuit
    from qir.driver.pipelines import pipeline
    from qir.driver.spelling import spell

    device = load_device(args.device)
    program = read_circuit(Source.read(args.input), args.language, device) if args.input else Program((), (), ())
    chosen = Options(initial_layout=layout_of(args.initial_layout, program), **options)
    print(spell(pipeline(chosen, physical_input=program.physical)))


def _print_device(args: argparse.Namespace, options: dict[str, Any]) -> None:
    device = load_device(args.device)
    if args.dead_qubits or args.dead_edges:
        device = exclude(device, args.dead_qubits or (), args.dead_edges or ())
    write_outputs({args.output: device_to_json(device).rstrip("\n") + "\n"})


def _drawing(path: str) -> str:
    if (suffix := Path(path).suffix.lower()) in (".png", ".jpg", ".jpeg", ".pdf", ".eps"):
        raise argparse.ArgumentTypeError(f"cannot draw a `{suffix}` file; end the name in `.html` or `.svg`")
    return path


def _entries(text: str, pattern: str, example: str) -> list[re.Match[str]]:
    matches = [re.fullmatch(pattern, entry.strip()) for entry in text.split(",")]
    if not all(matches):
        raise argparse.ArgumentTypeError(f"cannot read `{text}`; write it as in {example}")
    return [match for match in matches if match]


def _qubits(text: str) -> tuple[int, ...]:
    return tuple(int(match[0]) for match in _entries(text, "[0-9]+", "`4,9`"))


def _edges(text: str) -> tuple[tuple[int, int], ...]:
    return tuple((int(match[1]), int(match[2])) for match in _entries(text, "([0-9]+)-([0-9]+)", "`2-5,3-6`"))


def _layout(text: str) -> list[int | None] | dict[int | str, int]:
    example = "`3,0,5`, `3,_,5` or `q[0]=3,q[2]=5`"
    if "=" not in text:
        return [int(match[1]) if match[1] else None for match in _entries(text, "([0-9]+)|_|-|null|", example)]
    pins = _named(_entries(text, r"(.+?)\s*=\s*([0-9]+)", example))
    return {int(name) if name.isdecimal() else name: int(place) for name, place in pins.items()}


def _values(text: str) -> dict[str, float]:
    number = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
    values = _named(_entries(text, rf"(.+?)\s*=\s*({number})", "`gamma=0.4,beta=1.1`"))
    return {name: float(value) for name, value in values.items()}


def _named(matches: list[re.Match[str]]) -> dict[str, str]:
    named = {match[1]: match[2] for match in matches}
    if len(named) < len(matches):
        raise argparse.ArgumentTypeError("a name is given twice")
    return named
