"""qir-bench: runs mappers and pipelines over circuits, devices and seeds, beside Qiskit or published figures."""

from __future__ import annotations

import argparse
import io
import re
import signal
import sys
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from qir import __version__
from qir.bench import comparison, display, executors, plot
from qir.bench.cases import ION_MAPPERS, METRIC_ALIASES, METRICS, Case, Method, Outcome
from qir.bench.journal import open_journal
from qir.bench.plan import MAX_CASES, Request, default_metric, plan
from qir.bench.published import Table, read_table
from qir.bench.records import results_csv
from qir.bench.run import run
from qir.core.cores import usable_cores
from qir.driver.options import LEVELS, MAPPERS, MAX_SEED
from qir.tools.output import Destination, check_destinations, write_outputs
from qir.tools.running import run_tool
from qir.tools.values import stage_edit

SUITE_DEVICE = "eagle127:rz,sx,x,cz"
MAX_JOBS = 1024
MAX_TIMEOUT_SECONDS = 10**7


def main(argv: Sequence[str] | None = None) -> int:
    parser = argument_parser()
    args = parser.parse_args(argv)
    if not (args.circuits or args.suites):
        parser.error("give `--circuits DIR`, or `--suite wide` for circuits that are built in")
    if args.against and not args.table:
        parser.error("`--against` chooses among a TABLE's columns; without one, the first method is the reference")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # A batch system stops a job with SIGTERM, which should leave things as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return run_tool(lambda: _bench(args))
    finally:
        signal.signal(signal.SIGTERM, previous)


def argument_parser() -> argparse.ArgumentParser:
    description = "Compiles circuits in several ways, verifies the outputs, and compares them with Qiskit or a table."
    parser = argparse.ArgumentParser(prog="qir-bench", description=description)
    add = parser.add_argument
    add("table", metavar="TABLE", type=Path, nargs="?", help="a CSV of published figures, which sets the defaults")
    add("--version", action="version", version=f"%(prog)s {__version__}")

    add = parser.add_argument_group("what to run (each may be repeated)").add_argument
    repeat = partial(add, action="append", default=[])
    method = partial(add, action="extend", dest="methods", default=[])
    repeat("--circuits", metavar="DIR", type=Path, help="a folder of circuits, or one file")
    repeat("--suite", metavar="wide[:QUBITS]", dest="suites", help="built-in circuits, by default against Qiskit")
    repeat("--only", metavar="PATTERN", help="just the circuits whose names match, as in `sym*`")
    repeat("--device", metavar="NAME|FILE", dest="devices", help="a chip, or `ion:SIZE`; default: the table's")
    method("--mapper", metavar="NAME,...", type=_mappers, help=f"among {', '.join(MAPPERS + ION_MAPPERS)}")
    method("-O", metavar="LEVEL", type=_levels, help="the default mapper at level 0, 1, 2 or 3")
    method("-p", "--pipeline", metavar="[NAME=]PASSES", type=_pipeline, help="passes to run after `set-device`")
    repeat("--load", metavar="FILE.py", type=Path, help="a file of passes, dialects or frontends")
    for flag, meaning in (("--replace", "in place of a stage's own"), ("--after", "at the end of a stage")):
        repeat(flag, metavar="STAGE=PASSES", type=stage_edit, help=f"passes {meaning}, in each level and mapper")
    add(
        "--baseline",
        metavar="NAME,...",
        type=_baselines,
        action="extend",
        dest="baselines",
        help="the reference: `qiskit`, `qiskit0` to `qiskit3`, or an unedited `O0` to `O3` or mapper",
    )
    add("--seeds", "--seed", metavar="0-4,9", type=_seeds, action="extend", help="default: 0")
    add("--fixed-angles", action=argparse.BooleanOptionalAction, help="default: as the table's paper has it")

    add = parser.add_argument_group("results").add_argument
    add("--metric", metavar="NAME,...", type=_metrics, action="extend", help=f"among {', '.join(METRICS)}")
    add("--against", metavar="AUTHOR", help="compare every method with the table's columns of this prefix")
    add("--best", action="store_true", help="show the best of the seeds, in place of their mean")
    add("--csv", metavar="FILE", type=Path, help="write every figure of every case")
    add("--plot", metavar="FILE", type=_plot_path, help="draw the comparison, as .svg, .png or .pdf")
    add("--keep", metavar="DIR", type=Path, help="write each output and its report")
    add("--verify", action=argparse.BooleanOptionalAction, default=True, help="check every output (default)")

    add = parser.add_argument_group("running").add_argument
    where = parser.add_argument_group("where to run").add_mutually_exclusive_group().add_argument
    add("--timeout", metavar="SECONDS", type=_seconds, help="fail a case that takes longer")
    add("--restart", action="store_true", help="ignore what an interrupted run has done")
    where("-j", "--jobs", metavar="N", type=_jobs, help="local processes; default: one for each processor")
    where("--scheduler", metavar="ADDRESS", help="a Dask scheduler, as in `tcp://head-node:8786`")
    return parser


def _bench(args: argparse.Namespace) -> int:
    table = read_table(args.table, args.against) if args.table else None
    if args.suites and not table:
        args.devices = args.devices or [SUITE_DEVICE]
        args.baselines = args.baselines or _baselines("qiskit") * (not args.methods)
        args.metric = args.metric or ["two_qubit_gates", "two_qubit_depth", "seconds"]
    request = Request(
        circuits=args.circuits,
        table=table,
        methods=args.methods,
        devices=args.devices,
        seeds=args.seeds or [0],
        only=args.only,
        fixed_angles=args.fixed_angles,
        plugins=args.load,
        verify=args.verify,
        keep=args.keep is not None,
        baselines=args.baselines or (),
        replace=tuple(args.replace),
        after=tuple(args.after),
        suites=args.suites,
    )
    cases = plan(request)
    inputs = [args.table, *args.load, *args.devices, *{case.source.name for case in cases}]
    check_destinations([args.csv, args.plot], inputs)
    if args.keep:
        args.keep.mkdir(parents=True, exist_ok=True)
    journal = open_journal(cases, args.csv, args.restart)

    if args.scheduler:
        execute = partial(executors.run_on_cluster, address=args.scheduler, timeout_seconds=args.timeout)
    else:
        execute = partial(executors.run_locally, jobs=args.jobs or usable_cores(), timeout_seconds=args.timeout)
    try:
        results = run(cases, execute, journal, args.keep)
    except KeyboardInterrupt:
        print("interrupted; the same command resumes the run" if journal else "interrupted", file=sys.stderr)
        raise
    _report(args, results, table)
    if journal:
        journal.unlink(missing_ok=True)
    return 0 if all(outcome.ok for _, outcome in results) else 1


def _report(args: argparse.Namespace, results: list[tuple[Case, Outcome]], table: Table | None) -> None:
    metrics = dict.fromkeys(args.metric or [default_metric(results, table)])
    comparisons = [comparison.compare(results, metric, table, args.best) for metric in metrics]
    outputs: dict[Destination, str | bytes] = {}
    if args.csv:
        outputs[args.csv] = results_csv(results, table, args.keep)
    if args.plot:
        outputs[args.plot] = plot.plot(comparisons, args.plot.suffix.lower())
    write_outputs(outputs)
    if str(args.csv) not in ("-", "/dev/stdout"):
        for compared in comparisons:
            display.print_comparison(compared)
    sys.stdout.flush()
    for case, outcome in results:
        if not outcome.ok:
            print(display.printable(f"{outcome.status}: {case}: {outcome.note}"), file=sys.stderr)
    counts = Counter(outcome.status for _, outcome in results)
    print(", ".join(f"{count} {status}" for status, count in counts.most_common()), file=sys.stderr)


def _choices(text: str, allowed: Sequence[str]) -> list[str]:
    words = [word.strip() for word in text.split(",")]
    for word in words:
        if word not in allowed:
            raise argparse.ArgumentTypeError(f"`{word}` is not one of {', '.join(allowed)}")
    return words


def _mappers(text: str) -> list[Method]:
    return [Method(word, mapper=word) for word in _choices(text, MAPPERS + ION_MAPPERS)]


def _levels(text: str) -> list[Method]:
    return [Method(f"O{word}", level=int(word)) for word in _choices(text, [str(level) for level in LEVELS])]


def _baselines(text: str) -> list[Method]:
    methods = [Method("qiskit", qiskit=True), *(Method(f"qiskit{level}", level, qiskit=True) for level in LEVELS)]
    methods += [*_levels(",".join(map(str, LEVELS))), *_mappers(",".join(MAPPERS + ION_MAPPERS))]
    by_name = {method.name: method for method in methods}
    return [by_name[word] for word in _choices(text, list(by_name))]


def _metrics(text: str) -> list[str]:
    return [METRIC_ALIASES.get(word, word) for word in _choices(text, [*METRICS, *METRIC_ALIASES])]


def _pipeline(text: str) -> list[Method]:
    """Without a name, `plan` numbers it."""
    named = re.fullmatch(r"\s*([^={,]+?)\s*=(.*)", text, re.DOTALL)
    return [Method(named[1], pipeline=named[2]) if named else Method("", pipeline=text)]


def _seeds(text: str) -> list[int]:
    seeds: list[int] = []
    for entry in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,19})(?:-([0-9]{1,19}))?\s*", entry)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
        if not first <= last <= min(MAX_SEED, first + MAX_CASES - len(seeds)):
            raise argparse.ArgumentTypeError(
                f"cannot take `{entry}`; write seeds as in `7` or `0-4,9`, up to {MAX_CASES:,}"
            )
        seeds += range(first, last + 1)
    return seeds


def _jobs(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text) or not 1 <= int(text) <= MAX_JOBS:
        raise argparse.ArgumentTypeError(f"`{text}` is not a number of processes from 1 to {MAX_JOBS}")
    return int(text)


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or not 0 < float(text) <= MAX_TIMEOUT_SECONDS:
        raise argparse.ArgumentTypeError(f"`{text}` is not a number of seconds above 0 and up to {MAX_TIMEOUT_SECONDS}")
    return float(text)


def _plot_path(text: str) -> Path:
    if Path(text).suffix.lower() not in plot.FORMATS:
        raise argparse.ArgumentTypeError(f"`{text}` must end in one of {', '.join(plot.FORMATS)}")
    return Path(text)
