"""qir-compile: a circuit and a device to a program that the device can run."""

from __future__ import annotations

import argparse
import json
import sys
import warnings
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qir import __version__
from qir.core.devices.loading import device_names, device_to_json, exclude, load_device
from qir.core.diagnostics import QirError, QirWarning
from qir.core.source import Source
from qir.driver.formats import FORMATS, HARDWARE_FORMATS, format_for
from qir.driver.options import LEVELS, MAPPERS, OBJECTIVES, SCHEDULES, Options
from qir.driver.stages import STAGES
from qir.frontends import CIRCUIT_LANGUAGES
from qir.tools import values
from qir.tools.output import Destination, beside, check_destinations, write_outputs
from qir.tools.running import interruptible, progress_line, run_tool, shown_warnings, uncollected

if TYPE_CHECKING:
    from xdsl.universe import Universe

    from qir.result import Result


def main(argv: Sequence[str] | None = None) -> int:
    parser = argument_parser()
    args = parser.parse_intermixed_args(argv)
    if not (args.inputs or args.print_device or args.print_pipeline):
        parser.error("give an INPUT, or `-` for standard input")
    action = _print_device if args.print_device else _print_pipeline if args.print_pipeline else _compile
    with uncollected(ends_process=argv is None):
        return run_tool(lambda: action(args, _keywords(parser, args)))


def _keywords(parser: argparse.ArgumentParser, args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `qir.compile`. Plug-ins are loaded first, since the flags may name what they define."""
    from qir.driver import inputs, keywords

    def universe() -> Universe:
        from qir.driver.plugins import load

        return load(args.load)

    if args.load:
        universe()
    args.emit = args.emit or format_for(args.output)
    for flag, value, choices in (
        ("--emit", args.emit, [*FORMATS]),
        ("--language", args.language, [*CIRCUIT_LANGUAGES, *inputs.FRONTENDS]),
    ):
        if value and value not in choices:
            parser.error(f"argument {flag}: invalid choice: {value!r} (choose from {', '.join(choices)})")
    for flag in ("shots", "sweep"):
        if getattr(args, flag) and not (args.emit and FORMATS[args.emit].lowering):
            parser.error(f"--{flag} needs --emit with one of {', '.join(HARDWARE_FORMATS)}")
    options = {field.name: value for field in fields(Options) if (value := getattr(args, field.name)) is not None}
    options |= {"replace": values.by_stage(args.replace), "after": values.by_stage(args.after)}
    pins = options.pop("initial_layout", None)  # It may name qubits, so it waits for the circuit.
    try:
        options = keywords.plain(options, universe)
        Options(**options)
    except QirError as error:
        parser.error(error.cause)
    return options | {"initial_layout": pins, "language": args.language, "load": args.load}


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="qir-compile", description="Compiles a quantum circuit for a device.")
    add = parser.add_argument
    add("inputs", metavar="INPUT", nargs="*", help="OpenQASM, cQASM, eQASM, Stim, RevLib or IR; `-` reads stdin")
    add("--device", metavar="NAME|FILE", required=True, help=f"a device file, or one of {', '.join(device_names())}")
    add("--language", metavar="NAME", help=f"one of {', '.join(CIRCUIT_LANGUAGES)} (default: detected)")
    add("--version", action="version", version=f"%(prog)s {__version__}")

    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="OUT", help="a file, or a folder for several inputs (default: standard output)")
    add("--emit", metavar="FORMAT", help=f"one of {', '.join(FORMATS)} (default: by OUT's suffix, or the device)")
    add("--report", metavar="R.json", help="write the figures, the layouts and the bits")
    add("--timeline", metavar="T.html", type=values.drawing, help="draw the schedule, as a page or as an .svg picture")
    add("--verify", action="store_true", help="check that the output is legal, and equivalent to the input")
    add("--bind", metavar="NAME=VALUE,...", type=values.parameters, help="give every symbolic angle a value")
    add("--shots", metavar="N", type=int, help="repeat a hardware program N times")
    add("--sweep", metavar="NAME=FIRST:LAST:POINTS", type=values.sweep, action="append", help="loop in hardware")
    add("--print-pipeline", action="store_true", help="print the passes as `qir-opt -p` takes them, and stop")
    add("--print-device", action="store_true", help="print the device as a device file, and stop")

    add = parser.add_argument_group("optimisation").add_argument
    add("-O", dest="level", type=int, choices=LEVELS, help="0 as written, 1 cancel, 2 resynthesise (default), 3 search")
    add("--verbatim", action="store_true", help="run the pulses as written, on the qubits that the input names")
    add("--mapper", choices=MAPPERS, help="a paper's own pipeline, in place of the level's")
    add("--objective", choices=OBJECTIVES, help="what placement and routing aim for (default: latency)")
    add("--schedule", choices=SCHEDULES, help="start operations as late (default) or as soon as possible")
    add("--seed", metavar="N", type=int, help="default: 0")
    add("--fixed-angles", action="store_true", help="use only X and Y rotations of 45, 90 and 180 degrees")
    add("--no-drop-rotations", dest="drop_rotations", action="store_false", help="keep those under 1e-6 rad too")
    add("--round-angles", metavar="RAD", type=float, help="move angles by up to RAD, so that fewer pulses remain")

    add = parser.add_argument_group("placement").add_argument
    add(
        "--initial-layout",
        metavar="3,0,5",
        type=values.layout,
        help="pin qubits in order (`3,_,5`) or by name (`q[2]=5`)",
    )
    add("--keep-placement", action="store_true", help="take qubit n to be physical qubit n, and do not route")
    add("--restore-layout", action="store_true", help="move every qubit back to where it started")
    add("--dead-qubits", metavar="4,9", type=values.qubits, help="physical qubits to leave alone")
    add("--dead-edges", metavar="2-5,3-6", type=values.edges, help="edges to leave alone")
    add("--no-initially-zero", dest="initially_zero", action="store_false", help="spare qubits hold data; keep it")

    add = parser.add_argument_group(f"plug-ins and stages ({', '.join(STAGES)})").add_argument
    add("--load", metavar="FILE.py", action="append", default=[], help="use a file's passes, dialects and formats")
    for flag, meaning in (("--replace", "in place of a stage's own"), ("--after", "at the end of a stage")):
        add(
            flag,
            metavar="STAGE=PASSES",
            type=values.stage_edit,
            action="append",
            default=[],
            help=f"run passes {meaning}",
        )
    return parser


def _compile(args: argparse.Namespace, options: dict[str, Any]) -> int:
    from qir.compilation import compile

    if len(args.inputs) > 1:
        return _compile_all(args, options)
    inputs = [*args.inputs, args.device, *args.load]
    check_destinations([args.output, args.report, args.timeline], inputs)
    source = Source.read(args.inputs[0])
    with shown_warnings(source), interruptible():
        with progress_line() as progress:
            result = compile(source, progress=progress, **options)
        outputs = _outputs(args, result, args.output, args.timeline)
        if args.report:
            outputs.append((args.report, f"{_json(result.report)}\n"))
    check_destinations([path for path, _ in outputs], inputs)
    write_outputs(outputs)
    return 0


def _compile_all(args: argparse.Namespace, options: dict[str, Any]) -> int:
    """Each output is named after its input. An input that fails gets its error, and costs no other."""
    from qir.compilation import compile

    inputs, stems = [*args.inputs, args.device, *args.load], _stems(args.inputs)
    folder = None if args.output in (None, "-") else Path(args.output)
    if folder and not folder.is_dir() and (folder.exists() or format_for(folder)):
        raise QirError("several inputs need a folder for their outputs", args.output)
    check_destinations([args.report], inputs)
    with warnings.catch_warnings(), progress_line() as progress:
        warnings.filterwarnings("ignore", ".* is not compiled: ", QirWarning)
        batch = compile([Path(name) for name in args.inputs], progress=progress, **options)
    if folder:
        folder.mkdir(exist_ok=True)
    reports: list[dict[str, Any]] = []
    for name, stem, result in zip(args.inputs, stems, batch):
        try:
            if isinstance(result, QirError):
                raise result
            output = folder and folder / f"{stem}{FORMATS[result.format].suffix or f'.{result.format}'}"
            drawing = args.timeline and Path(args.timeline).with_stem(f"{Path(args.timeline).stem}-{stem}")
            with shown_warnings(result.source):
                outputs = _outputs(args, result, output, drawing)
                report = result.report if args.report else {}
            check_destinations([path for path, _ in outputs], inputs)
            write_outputs(outputs)
            reports.append({"input": name, **report})
        except QirError as error:
            print(error.within(name), file=sys.stderr)
            reports.append({"input": name, "error": error.cause})
    if args.report:
        write_outputs({args.report: "[" + ", ".join(map(_json, reports)) + "]\n"})
    return int(any("error" in report for report in reports))


def _stems(inputs: Sequence[str]) -> list[str]:
    """The inputs' names without folder and suffix. If two would clash, each gets its position too."""
    stems = [Path(name).stem for name in inputs]
    if len(set(stems)) == len(stems):
        return stems
    return [f"{stem}-{position}" for position, stem in enumerate(stems, 1)]


def _outputs(
    args: argparse.Namespace, result: Result, output: Destination, drawing: Destination
) -> list[tuple[Destination, str | bytes]]:
    if args.verify:
        result.verify().require()
    outputs: list[tuple[Destination, str | bytes]] = [(output, result.emit_bytes())]
    if output:
        outputs += beside(output, result.side_files())
    if drawing:
        outputs.append((drawing, result.timeline(svg=str(drawing).lower().endswith(".svg"))))
    return outputs


def _json(report: dict[str, Any]) -> str:
    return "{\n" + ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in report.items()) + "\n}"


def _print_pipeline(args: argparse.Namespace, options: dict[str, Any]) -> None:
    from qir.compilation import Compiler
    from qir.core.program import Program
    from qir.driver.spelling import spell

    device, language, pins, files = map(options.pop, ("device", "language", "initial_layout", "load"))
    compiler = Compiler(device, language, pins, None, files, options)
    if not args.inputs:  # There are no parameters to check the values against.
        compiler.options, compiler.values = replace(compiler.options, bind=compiler.values), None
    for program in [compiler.read(Path(name))[1] for name in args.inputs] or [Program((), (), ())]:
        print(spell(compiler.plan(program)[1]))


def _print_device(args: argparse.Namespace, options: dict[str, Any]) -> None:
    device = load_device(args.device)
    if args.dead_qubits or args.dead_edges:
        device = exclude(device, args.dead_qubits or (), args.dead_edges or ())
    write_outputs({args.output: device_to_json(device).rstrip("\n") + "\n"})
