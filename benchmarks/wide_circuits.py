"""Compiles the wide circuits for their two chips, and prints gates, depth and time against Qiskit's, by family."""

import argparse
import csv
import json
import sys
import time
from collections import Counter
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import qir

SHARED = Path(__file__).resolve().parents[2] / "shared"


class Row(NamedTuple):
    """Ratios to the better of Qiskit's levels 2 and 3, and then to level 2, its default."""

    gates: float
    depth: float
    default_gates: float
    default_depth: float
    time: float


def timed(circuit: Any, chip: Any, level: int, seconds: Counter) -> tuple[qir.Result, Any, float]:
    """The CPU seconds of `compile` and `to_qiskit`, which are also added up by pass."""
    marks = [("from_qiskit", time.process_time())]
    result = qir.compile(
        circuit, chip, level=level, progress=lambda *step: marks.append((step[2], time.process_time()))
    )
    marks.append(("to_qiskit", time.process_time()))
    compiled = result.to_qiskit()
    ends = [*(start for _, start in marks[1:]), time.process_time()]
    for (name, start), end in zip(marks, ends):
        seconds[name] += end - start
    return result, compiled, ends[-1] - marks[0][1]


def measure(args: argparse.Namespace, device: str, seconds: Counter, verdicts: Counter) -> dict[str, Row]:
    wide, rows = import_module("wide"), {}
    chip = wide.target(json.loads((SHARED / f"devices/{device}.json").read_text()))
    with (SHARED / "tables/wide.csv").open() as file:
        table = {row["circuit"]: row for row in csv.DictReader(file) if row["device"] == device}
    first = wide.load(SHARED / "circuits/wide/arithmetic/tof_10.qasm")
    timed(first, chip, args.level, Counter())  # so that neither side pays for its imports
    wide.with_qiskit(first, chip, 2)
    for name, published in table.items():
        if args.only and not any(part in name for part in args.only):
            continue
        circuit = wide.load(next(SHARED.glob(f"circuits/wide/{name}.*")))
        result, compiled, ours = timed(circuit, chip, args.level, seconds)
        start = time.process_time()
        wide.with_qiskit(circuit, chip, 2)
        theirs = time.process_time() - start
        gates, depth = wide.score(compiled, chip)
        two, three = ([int(published[f"level{n}_{figure}"]) for figure in ("gates", "depth")] for n in (2, 3))
        best = list(map(min, two, three))
        row = rows[name] = Row(gates / best[0], depth / best[1], gates / two[0], depth / two[1], ours / theirs)
        checks = [f"agrees: {wide.agrees(circuit, compiled)}"] if args.referee else []
        checks += ["verified" if result.verify().ok else "NOT VERIFIED"] if args.verify else []
        verdicts.update(checks)
        figures = f"{gates:6} {depth:6} {row.gates:6.2f} {row.depth:6.2f} {ours:6.2f} s {row.time:6.2f}"
        print(f"{name:30} {device:10} {figures}", *checks, flush=True)
    return rows


def summarise(label: str, rows: list[Row]) -> None:
    means = " ".join(f"{geometric_mean(column):13.3f}" for column in zip(*rows))
    print(
        f"{label:12} {len(rows):4} {means} {max(row.gates for row in rows):6.2f} {max(row.depth for row in rows):5.2f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of the names of the circuits to take")
    parser.add_argument("-O", dest="level", type=int, choices=range(4), default=2)
    parser.add_argument("--device", action="append", choices=["heron133", "square120"])
    parser.add_argument("--referee", action="store_true", help="have the referee check the meaning, where it can")
    parser.add_argument("--verify", action="store_true", help="have qir's verifier check it")
    args = parser.parse_args()
    sys.path.insert(0, str(SHARED / "referee"))
    seconds, verdicts = Counter(), Counter()
    results = {device: measure(args, device, seconds, verdicts) for device in args.device or ["heron133", "square120"]}
    named = [(name.partition("/")[0], row) for rows in results.values() for name, row in rows.items()]
    print(f"\n{'':12} {'rows':>4}", *(f"{field:>13}" for field in Row._fields), " worst gates, depth")
    for family in dict(named):
        summarise(family, [row for own, row in named if own == family])
    for device, rows in results.items():
        summarise(device, list(rows.values()))
    summarise("all", [row for _, row in named])
    print(*(f"{name} {spent / seconds.total():.0%}" for name, spent in seconds.most_common(8)), sep=", ")
    print(*(f"{count} {verdict}" for verdict, count in verdicts.items()), sep=", ")


if __name__ == "__main__":
    main()
