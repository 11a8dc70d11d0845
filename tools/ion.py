"""qir-ion: maps circuits to an ion-trap fabric, sizes its logic block, and writes example operations."""

from __future__ import annotations

import argparse
import json
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path

from qir import __version__
from qir.backends.ion.summary import summary
from qir.core.diagnostics import QirError
from qir.core.ion.fabric import MAX_SIZE
from qir.core.source import Source
from qir.driver.inputs import LANGUAGES
from qir.driver.spelling import spell
from qir.ion import Cost, Options, Workload, design, example, map_circuit
from qir.ion.examples import CODES, EXTRACTIONS, OPERATIONS
from qir.ion.mapping import pipeline
from qir.ion.options import MAPPERS
from qir.tools.output import Destination, check_destinations, write_outputs
from qir.tools.running import interruptible, progress_line, run_tool, shown_warnings


def main(argv: Sequence[str] | None = None) -> int:
    args = argument_parser().parse_args(argv)
    try:
        given = {field.name: getattr(args, field.name, None) for field in fields(Options)}
        args.options = Options(**{name: value for name, value in given.items() if value is not None})
    except QirError as error:
        args.parser.error(error.cause)
    with interruptible():
        return run_tool(lambda: args.action(args))


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="qir-ion", description="Maps circuits to an ion-trap fabric.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, action, declare, purpose in (
        ("map", _map, _map_arguments, "map one circuit, and write its trace"),
        ("design", _design, _design_arguments, "find the best size of a block for a set of operations"),
        ("examples", _examples, _examples_arguments, "write fault-tolerant operations as circuits"),
    ):
        command = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
        command.set_defaults(action=action, parser=command)
        declare(command)
    return parser


def _map_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("circuit", metavar="CIRCUIT", help="an ion-trap circuit, OpenQASM, cQASM, RevLib, Stim or IR; `-` reads stdin")
    add("--size", metavar="N", type=int, help="cells along the block's side (default: the fewest that fit)")
    add("--language", choices=LANGUAGES, help="default: detected")
    add("-o", "--output", metavar="TRACE", help="default: standard output")
    add("--report", metavar="R.json", help="write the latency and other figures")
    add("--html", metavar="P.html", help="write a page that plays the ions' movements")
    add("--timeline", metavar="T.html", help="draw the schedule, as a page or as an .svg picture")
    add("--lowered", metavar="C.qasm", help="write the ion-trap circuit whose instructions the trace numbers")
    add("--print-pipeline", action="store_true", help="print the passes as `qir-opt -p` takes them, and stop")
    _mapper_arguments(parser)


def _design_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("operations", metavar="OPERATION", nargs="+", help="a circuit, named after its file, or a folder of *.qasm")
    add("--sizes", metavar="10,12,16", type=_sizes, default=(), help="or a range such as 8-12 (default: six that fit)")
    either = parser.add_mutually_exclusive_group().add_argument
    either("--weights", metavar="T=4,CNOT=6", type=_weights, help="counts on the critical path (default: 1 each)")
    either("--workload", metavar="CIRCUIT", help="take weights and hops from this logical circuit's critical path")
    add("--hops", metavar="N", type=_number, help="blocks that the critical path crosses (default: 0)")
    add("--mesh", metavar="2x2", type=_mesh, help="the workload's blocks (default: a square, one for each qubit)")
    add("--plot", metavar="P.svg", help="draw the curves")
    add("--report", metavar="R.json", help="write every latency and cost")
    _mapper_arguments(parser)


def _examples_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", type=Path, help=f"receives a .qasm file for each of {', '.join(OPERATIONS)}")
    add("--code", choices=CODES, default="steane", help="default: steane")
    add("--extraction", choices=EXTRACTIONS, default="steane", help="of the syndrome (default: steane)")


def _mapper_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("mapper").add_argument
    add("--mapper", choices=MAPPERS, help="the paper's flow or its greedy baseline, in place of the default")
    add("--effort", metavar="N", type=int, help="scales the default mapper's search; 0 skips it (default: 1)")
    add("--seed", metavar="N", type=int, help="default: 0")
    add = parser.add_argument_group("fabric").add_argument
    add("--move-us", metavar="N", type=int, help=f"delay of a move to the next well (default: {Options.move_us})")
    add("--one-ion-us", metavar="N", type=int, help=f"delay of a one-ion instruction (default: {Options.one_ion_us})")
    add("--two-ion-us", metavar="N", type=int, help=f"delay of a two-ion instruction (default: {Options.two_ion_us})")
    add("--capacity", metavar="N", type=int, help=f"the most ions in a well (default: {Options.capacity})")


def _map(args: argparse.Namespace) -> None:
    check_destinations([args.output, args.report, args.html, args.timeline, args.lowered], [args.circuit])
    source = Source.read(args.circuit)
    if args.print_pipeline:
        return print(spell(pipeline(source, args.options, args.language)))
    with shown_warnings(source):
        mapping = map_circuit(source, args.options, args.language)
    extras: tuple[tuple[str | None, Callable[[], str]], ...] = (
        (args.report, lambda: _json(mapping.report)),
        (args.html, mapping.player),
        (args.timeline, lambda: mapping.timeline(svg=args.timeline.lower().endswith(".svg"))),
        (args.lowered, mapping.circuit),
    )
    write_outputs([(args.output, mapping.trace()), *((path, write()) for path, write in extras if path)])
    if sys.stderr.isatty():
        print(summary(mapping.program), file=sys.stderr)


def _design(args: argparse.Namespace) -> None:
    if (args.hops is not None and args.workload) or (args.mesh and not args.workload):
        args.parser.error("--hops goes with --weights, and --mesh with --workload")
    operations = _operations(args.operations)
    check_destinations([args.plot, args.report], [*operations.values(), args.workload])
    weights = args.weights or dict.fromkeys(operations, 1)
    cost = Workload(Source.read(args.workload), args.mesh) if args.workload else Cost(weights, args.hops or 0)
    with progress_line() as progress:
        result = design(operations, cost, args.sizes, args.options, progress)
    outputs: list[tuple[Destination, str]] = [(args.plot, result.plot()), (args.report, _json(result.report))]
    files = [(path, text) for path, text in outputs if path]
    write_outputs(files if "-" in (args.plot, args.report) else [*files, (None, result.table())])


def _examples(args: argparse.Namespace) -> None:
    args.folder.mkdir(parents=True, exist_ok=True)
    write_outputs(
        {args.folder / f"{name}.qasm": example(name, args.code, args.extraction).text() for name in OPERATIONS}
    )


def _operations(given: list[str]) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for path in map(Path, given):
        files = sorted(path.glob("*.qasm")) if path.is_dir() else [path]
        if not files:
            raise QirError("the folder holds no .qasm file", str(path))
        for file in files:
            if file.stem.upper() in map(str.upper, found):
                raise QirError(f"two files give the operation {file.stem}; rename one", str(file))
            found[file.stem] = file
    return found


def _json(report: dict[str, object]) -> str:
    return "{\n" + ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in report.items()) + "\n}\n"


def _parsed(pattern: str, text: str, sample: str) -> re.Match[str]:
    if match := re.fullmatch(pattern, text.strip()):
        return match
    raise argparse.ArgumentTypeError(f"cannot read `{text}`; write it as in `{sample}`")


def _number(text: str) -> float:
    digits = _parsed(r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?", text, "2.5")[0]
    return int(digits) if digits.isdigit() else float(digits)


def _sizes(text: str) -> list[int]:
    spans = [_parsed("([0-9]{1,4})(?:-([0-9]{1,4}))?", entry, "10,12,16-20") for entry in text.split(",")]
    bounds = [sorted((int(span[1]), int(span[2] or span[1]))) for span in spans]
    if not all(1 <= bound <= MAX_SIZE for span in bounds for bound in span):
        raise argparse.ArgumentTypeError(f"`{text}` is out of range: a size is from 1 to {MAX_SIZE}")
    return [size for first, last in bounds for size in range(first, last + 1)]


def _weights(text: str) -> dict[str, float]:
    entries = [_parsed(r"(.+?)\s*=(.+)", entry, "T=4,CNOT=6") for entry in text.split(",")]
    if len({entry[1].upper() for entry in entries}) < len(entries):
        raise argparse.ArgumentTypeError("an operation is given twice")
    return {entry[1]: _number(entry[2]) for entry in entries}


def _mesh(text: str) -> tuple[int, int]:
    match = _parsed("([0-9]+)[xX]([0-9]+)", text, "2x2")
    return int(match[1]), int(match[2])
