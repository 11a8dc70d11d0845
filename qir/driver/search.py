from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from threading import Event
from typing import Literal

from qir.core.cores import usable_cores
from qir.core.diagnostics import QirError
from qir.core.interrupts import poll, stopped_by
from qir.core.program import Program, tables
from qir.driver.pipelines.recipe import Recipe
from qir.passes.eqasm.feedback import with_feedback
from qir.passes.mapping.grading import Grade, grade
from qir.passes.routing.pins import pinned_places
from qir.passes.scheduling.schedule import Schedule
from qir.passes.table_pass import TablePass

ROWS_IN_FLIGHT = 2_000_000
"""Threads share this many rows of input, which bounds the memory. It has no effect on the result."""
ROW_BUDGET = 1_000_000


@dataclass(frozen=True)
class Search(TablePass):
    """Runs the passes of `-O2` and several costlier variants of them on all cores, and keeps the best result.

    That result is lowered and awaits `schedule`. It is never worse than that of `-O2` with the same seed, and it does
    not depend on the number of cores.
    """

    name = "search"

    objective: Literal["latency", "fidelity"] = "latency"
    """What the variants minimise, and what ranks them."""
    fixed_angles: bool = False
    """As for `lower`."""
    restore: bool = False
    """As for `route`."""
    mode: Literal["alap", "asap"] = "alap"
    """That of the `schedule` pass to follow."""
    seed: int = 0
    """The seed of every random choice."""
    variants: int = 8
    """The most variants to run beside `-O2`. A very long circuit gets fewer."""
    feedback: bool = False
    """Whether each variant runs `pin-feedback` and `route-feedback` too, as eQASM needs."""
    drop_rotations: bool = True
    """Whether rotations too small to matter may be dropped."""

    def __post_init__(self) -> None:
        self.require_count("variants", 1000)

    def transform(self, program: Program) -> Program:
        pinned_places(program, self.name)
        rows = 1 + sum(map(len, tables(program.body)))
        plain = Recipe(self.objective, self.fixed_angles, self.restore, self.seed, drop_rotations=self.drop_rotations)
        recipes = [self._variant(plain, n) for n in range(min(self.variants, max(ROW_BUDGET // rows, 1)))]

        stop = Event()

        def run(recipe: Recipe) -> tuple[Grade, Program]:
            result = program
            with stopped_by(stop):
                for a_pass in with_feedback(recipe.passes()) if self.feedback else recipe.passes():
                    poll()
                    result = a_pass.transform(result)
                return grade(self.scheduler().transform(result), self.objective), result

        def attempt(recipe: Recipe) -> tuple[Grade, Program] | None:
            try:
                return run(recipe)
            except QirError:  # such as an angle that only the plain recipe folds away
                return None

        with ThreadPoolExecutor(max(min(usable_cores(), ROWS_IN_FLIGHT // rows), 1)) as pool:
            try:
                first, others = pool.submit(run, plain), pool.map(attempt, recipes)
                return min([first.result(), *filter(None, others)], key=lambda entry: entry[0])[1]
            finally:
                stop.set()
                pool.shutdown(cancel_futures=True)

    def scheduler(self) -> Schedule:
        """The pass that the results were ranked under."""
        return Schedule(self.mode, rounds=4)

    def _variant(self, plain: Recipe, number: int) -> Recipe:
        return replace(
            plain,
            seed=self.seed + 1000 * (number + 1),
            effort=5,
            rebuild_ladders=number % 2 == 0,
            elide_swaps=number % 8 != 3,
            raise_controls=number % 4 != 1,
            merge_pairs=number % 4 != 2,
        )
