"""Runs cases to the end: resumes from the journal, shows progress, and keeps outputs."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from qir.bench.cases import Case, Outcome
from qir.bench.display import printable
from qir.bench.executors import Outcomes
from qir.bench.journal import recall, record
from qir.bench.records import keep_files, kept_paths


def run(
    cases: Sequence[Case], execute: Callable[[Sequence[Case]], Outcomes], journal: Path | None, keep: Path | None
) -> list[tuple[Case, Outcome]]:
    """The outcome of every case, in the order given."""
    outcomes = _resumed(cases, journal, keep) if journal else {}
    # The longest go first, so that none is left to run alone at the end.
    todo = sorted((case for case in cases if case.fingerprint not in outcomes), key=lambda c: -len(c.source.text or ""))
    if outcomes:
        print(f"resuming: {len(outcomes)} of {len(cases)} cases are done; `--restart` ignores them", file=sys.stderr)
    with _progress(len(outcomes), len(cases)) as advance, contextlib.closing(execute(todo)) as arrivals:
        for case, outcome in arrivals:
            if keep and outcome.files:
                keep_files(keep, case, outcome)
            if journal:
                record(journal, case, outcome)
            outcomes[case.fingerprint] = replace(outcome, files=())
            advance(len(outcomes), f"{case}: {outcome.status}")
    return [(case, outcomes[case.fingerprint]) for case in cases]


def _resumed(cases: Sequence[Case], journal: Path, keep: Path | None) -> dict[str, Outcome]:
    recalled = recall(journal)
    return {
        case.fingerprint: outcome
        for case in cases
        if (outcome := recalled.get(case.fingerprint))
        and (keep is None or all(path.is_file() for path in kept_paths(keep, case, outcome)))
    }


@contextlib.contextmanager
def _progress(done: int, total: int) -> Iterator[Callable[[int, str], None]]:
    """A bar on a terminal, and a line for each case in a log."""
    console = Console(stderr=True)
    if not console.is_interactive:
        yield lambda done, news: print(f"[{done}/{total}] {printable(news)}", file=sys.stderr, flush=True)
        return
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda done, news: bar.update(task, completed=done, description=printable(news))
