"""The outcomes of a run so far, one line of JSON each. It outlives only a run that was cut short."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path

from qir.bench.cases import Case, Outcome
from qir.core.diagnostics import warn


def open_journal(cases: Sequence[Case], csv: Path | None, restart: bool) -> Path | None:
    """Beside the results, or else in the user's cache under a name that the same command finds again."""
    run = hashlib.sha256("".join(case.fingerprint for case in cases).encode()).hexdigest()[:32]
    journal = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "qir", f"{run}.journal")
    if csv is not None and str(csv) != "-" and csv.parent != Path("/dev") and (csv.is_file() or not csv.exists()):
        journal = csv.with_name(f"{csv.name}.journal")
    try:
        journal.parent.mkdir(parents=True, exist_ok=True)
        journal.open("w" if restart else "a").close()
    except OSError as error:
        warn(f"this run cannot be resumed, since its journal cannot be written: {error.strerror}", str(journal))
        return None
    return journal


def record(journal: Path, case: Case, outcome: Outcome) -> None:
    entry = [case.fingerprint, outcome.status, outcome.figures, outcome.note, outcome.suffix]
    with journal.open("a", encoding="utf-8") as file:
        # The break comes first, to end a line that an interruption left unfinished.
        file.write(f"\n{json.dumps(entry)}")


def recall(journal: Path) -> dict[str, Outcome]:
    """The successes, by fingerprint. A failure may have come from whatever stopped the run, so it is tried again."""
    outcomes = {}
    for line in journal.read_bytes().splitlines():
        try:
            fingerprint, status, figures, note, suffix = json.loads(line)
            outcomes[fingerprint] = Outcome(status, dict(figures), note, suffix)
        except (ValueError, TypeError):
            continue
    return {fingerprint: outcome for fingerprint, outcome in outcomes.items() if outcome.ok}
