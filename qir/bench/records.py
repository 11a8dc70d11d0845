"""What a run leaves on disk: a CSV with a row for each case, and on request every output with its report."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from qir.bench.cases import METRICS, Case, Outcome
from qir.bench.comparison import ratio
from qir.bench.published import RESULT_KEYS, Table
from qir.core.devices.device import Device
from qir.core.devices.loading import device_to_json


def results_csv(results: Sequence[tuple[Case, Outcome]], table: Table | None, keep: Path | None) -> str:
    compared = [metric for metric in METRICS if table and any(metric == column for _, column in table.columns)]
    beside = [f"{prefix}_{metric}" for metric in compared for prefix in ("published", "ratio")]
    # Scripts may count on the places of the columns up to `note`.
    *figures, last = METRICS
    columns = [*RESULT_KEYS, *figures, *beside, "source", "output", "report", "note", last]
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    for case, outcome in results:
        row: dict[str, str | float | None] = {
            "circuit": case.circuit,
            "device": case.device.name,
            "method": case.method.name,
            "seed": case.seed,
            "status": outcome.status,
            "source": case.source.name,
            "note": outcome.note,
            **outcome.figures,
        }
        for metric in compared if table else ():
            assert table is not None
            row[f"published_{metric}"] = figure = table.figure(case.circuit, case.device.name, case.method.name, metric)
            row[f"ratio_{metric}"] = ratio(outcome.figures.get(metric), figure) if outcome.ok else None
        if keep and outcome.suffix:
            row["output"], row["report"] = map(str, kept_paths(keep, case, outcome))
        writer.writerow({column: _cell(value) for column, value in row.items()})
    return text.getvalue()


def keep_files(keep: Path, case: Case, outcome: Outcome) -> None:
    """Beside each device's results goes its description, which an outside checker will need."""
    output, report = kept_paths(keep, case, outcome)
    output.parent.mkdir(parents=True, exist_ok=True)
    files = dict(zip((output, report), outcome.files))
    if isinstance(case.device, Device):
        files[keep / f"{_file_name(case.device.name)}.json"] = device_to_json(case.device)
    for path, text in files.items():
        unfinished = path.with_name(f".{path.name}.tmp")
        unfinished.write_text(text, encoding="utf-8", errors="replace")
        unfinished.replace(path)


def kept_paths(keep: Path, case: Case, outcome: Outcome) -> tuple[Path, Path]:
    """Where a case's output and report go: `DEVICE/METHOD/CIRCUIT.SEED.cq` or `.qasm`, and `.json`."""
    folder = keep / _file_name(case.device.name) / _file_name(case.method.name)
    stem = f"{_file_name(case.circuit)}.{case.seed}"
    return folder / f"{stem}{outcome.suffix}", folder / f"{stem}.json"


def _file_name(name: str) -> str:
    """Different names stay different, and none leads out of its folder."""
    escaped = "".join(
        character if character.isalnum() else quote(character, " +", errors="replace") for character in name
    )
    return f"%2E{escaped[1:]}" if escaped.startswith(".") else escaped


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such a cell as a formula.
        return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
    if value is None:
        return ""
    return str(int(value)) if value == int(value) else f"{value:.6g}"
