"""Writes a program's runs, branches and loops.

Version 1.0 is preferred, because QX runs no later one: a branch that holds only gates becomes binary-controlled
gates, and an outermost loop a repeated subcircuit. All other control flow takes the statements of version 1.2.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from qir.backends.cqasm.decisions import Case, Decision, Test, cases, decide
from qir.backends.cqasm.instructions import NAMES, instruction, register_slice
from qir.backends.cqasm.lines import Lines
from qir.backends.cqasm.results import Results
from qir.backends.cqasm.spelling import (
    IDLE,
    durations,
    expressible,
    spell_operations,
    untimed_unless_shown,
    warn_of_missing_entanglers,
)
from qir.backends.tags import refuse_opaque, with_known_gates
from qir.core.conditions import bits_read
from qir.core.diagnostics import QirError, warn
from qir.core.dropped_tags import warn_of_dropped_tags
from qir.core.gates import PREFIXES, Gate
from qir.core.program import Body, For, If, Node, Program, While, walk
from qir.core.table import GateTable
from qir.core.timing import feedback_cycles

TIMED_MARK = "# timed: one line starts one cycle"
MAX_COPIES = 1024
"""How often one body may be written, once for each case of the conditions around it."""


def emit(program: Program) -> str:
    program = with_known_gates(program)
    refuse_opaque(program, "cQASM 1")
    warn_of_dropped_tags(program, "cQASM 1")
    warn_of_missing_entanglers(program, NAMES, "cQASM 1")
    program = untimed_unless_shown(program, NAMES, "cQASM 1", has_instants=False)
    writer = _Writer(program)
    results = writer.subcircuits(program.body)
    _warn_of_lost_results(program, results)
    header = [f"version {'1.2' if writer.is_structured else '1.0'}", f"qubits {max(program.width, 1)}"]
    header += [TIMED_MARK] * program.timed + [f"var round_{n}: int" for n in range(writer.counter_count)]
    return "".join(["\n".join(header), "\n\n", *writer.lines.finish()])


class _Writer:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.lines = Lines()
        self.is_structured = False
        self.counter_count = 0
        self._open_counters = 0
        self._copies = 1
        self._feedback_cycles = feedback_cycles(program.device) if program.timed and program.device else 0

    def subcircuits(self, body: Body) -> Results:
        results, loops = Results(), 0
        for place, node in enumerate(body, 1):
            is_last = place == len(body)
            if isinstance(node, For):
                loops += 1
                self.lines.statement(f".loop_{loops}({node.count})")
                with self.lines.indented():
                    self._body(node.body, results.merged(results.after(node)))
                if not is_last:
                    self.lines.statement(f".after_loop_{loops}")
            elif isinstance(node, GateTable):
                self._run(node, until_end=not is_last)
            else:
                self._node(node, results)
            results = results.after(node)
        return results

    def _body(self, body: Body, results: Results) -> None:
        for node in body:
            self._node(node, results)
            results = results.after(node)

    def _node(self, node: Node, results: Results) -> None:
        if isinstance(node, GateTable):
            self._run(node)
        elif isinstance(node, If) and _holds_only_gates(node, self.program.timed):
            self._controlled_gates(node, results, {})
        elif isinstance(node, If):
            self.lines.idle(self._feedback_cycles)
            writers = {value: partial(self._body, arm, results) for value, arm in _arms(node).items()}
            self._branches(self._decision(node, results, {}), writers, results, node.line)
        elif isinstance(node, For):
            self._foreach(node, results.merged(results.after(node)))
        else:
            self._while(node, results.after(node))

    def _run(self, run: GateTable, controlling_bits: tuple[int, ...] = (), until_end: bool = True) -> None:
        """A timed run shows its barriers and waits only as timing, so the program's last wait needs a last `skip`."""
        spell = partial(instruction, controlling_bits)
        if not self.program.timed:
            self.lines.add_in_sequence(spell_operations(expressible(run, NAMES, "cQASM 1"), spell))
            return
        is_idle = run.is_any(IDLE)
        ends = run.start + durations(run, self.program.device)
        if not until_end:
            marks_time = (run.gate == Gate.WAIT) if self.program.device else is_idle
            ends = np.where(marks_time, ends, np.where(is_idle, 0, run.start + 1))
        shown = expressible(run.take(~is_idle) if is_idle.any() else run, NAMES, "cQASM 1")
        self.lines.add(spell_operations(shown, spell), shown.start[~shown.is_any(PREFIXES)], int(ends.max()))

    def _controlled_gates(self, node: If, results: Results, outer: Case) -> None:
        """Writes each arm once for each case that leads to it, with the bits that must be clear inverted meanwhile."""
        self.lines.idle(self._feedback_cycles)
        decision = self._decision(node, results, outer)
        arms = _arms(node)
        copies = self._multiply_copies(decision, arms, node.line)
        for arm, inner in ((arm, case) for value, arm in arms.items() for case in cases(decision, value)):
            case = {**outer, **inner}
            for part in arm:
                if isinstance(part, If):
                    self._controlled_gates(part, results, case)
                elif isinstance(part, GateTable):
                    clear = _holders(results, {bit: value for bit, value in case.items() if not value})
                    self._invert(clear)
                    self._run(part, _holders(results, case))
                    self._invert(clear)
        self._copies = copies

    def _invert(self, indices: tuple[int, ...]) -> None:
        text = f"not {register_slice('b', indices)}"
        if indices and self.program.timed:
            self.lines.add_to_last_cycle(text)
        elif indices:
            self.lines.add_in_sequence(np.array([text], object))

    def _branches(
        self, decision: Decision, arms: Mapping[bool, Callable[[], None]], results: Results, line: int
    ) -> None:
        def write(branch: Decision) -> None:
            if not isinstance(branch, Test):
                arms.get(branch, lambda: None)()
                return
            self._block(f"if (b[{results.holder(branch.bit)}]) {{", partial(write, branch.if_set))
            if isinstance(branch.if_clear, Test) or branch.if_clear in arms:
                self._block("} else {", partial(write, branch.if_clear))
            self.lines.statement("}")

        copies = self._multiply_copies(decision, arms, line)
        write(decision)
        self._copies = copies

    def _foreach(self, node: For, results: Results) -> None:
        counter = f"round_{self._open_counters}"
        self._open_counters += 1
        self.counter_count = max(self.counter_count, self._open_counters)
        self._block(f"foreach ({counter} = 1..{node.count}) {{", partial(self._body, node.body, results))
        self.lines.statement("}")
        self._open_counters -= 1

    def _while(self, node: While, results: Results) -> None:
        decision = self._decision(node, results, {})
        paths = list(cases(decision, True))
        is_conjunction = len(paths) == 1 and paths[0] and all(paths[0].values())

        def write_round() -> None:
            if not is_conjunction:
                self._branches(decision, {False: partial(self.lines.statement, "break")}, results, node.line)
            self._body(node.body, results)
            self.lines.idle(self._feedback_cycles)

        self.lines.idle(self._feedback_cycles)
        test = register_slice("b", _holders(results, paths[0])) if is_conjunction else "true"
        self._block(f"while ({test}) {{", write_round)
        self.lines.statement("}")

    def _block(self, opening: str, write: Callable[[], None]) -> None:
        self.is_structured = True
        self.lines.statement(opening)
        with self.lines.indented():
            write()

    def _decision(self, node: If | While, results: Results, known: Case) -> Decision:
        unmeasured = dict.fromkeys(bits_read(node.condition) - results.qubit_of.keys(), False)
        try:
            decision = decide(node.condition, {**unmeasured, **known})
        except QirError as error:
            raise QirError(error.cause, line=node.line) from None
        for bit in {bit for case in cases(decision, True) for bit in case if results.holder(bit) is None}:
            raise QirError(
                f"this condition reads {self.program.bit_names[bit]}, but cQASM 1 keeps only each qubit's latest "
                "result, and that qubit may have been measured or reset since; use OpenQASM 3 (`qasm3`)",
                line=node.line,
            )
        return decision

    def _multiply_copies(self, decision: Decision, outcomes: Iterable[bool], line: int) -> int:
        """Returns the number of copies before."""
        before = self._copies
        self._copies *= max([1, *(len(list(cases(decision, outcome))) for outcome in outcomes)])
        if self._copies > MAX_COPIES:
            cause = f"cQASM 1 tests one bit at a time, and these conditions have more than {MAX_COPIES} cases"
            raise QirError(f"{cause}; use OpenQASM 3 (`qasm3`)", line=line)
        return before


def _arms(branch: If) -> dict[bool, Body]:
    return {value: arm for value, arm in ((True, branch.then), (False, branch.otherwise)) if arm}


def _holders(results: Results, case: Case) -> tuple[int, ...]:
    return tuple(sorted(results.qubit_of[bit] for bit in case))


def _holds_only_gates(branch: If, timed: bool) -> bool:
    unconditional = [Gate.MEASURE, Gate.RESET, Gate.WAIT] + [Gate.BARRIER] * (not timed)
    return all(
        not node.is_any(unconditional).any() if isinstance(node, GateTable) else isinstance(node, If)
        for node in walk((branch,))
    )


def _warn_of_lost_results(program: Program, results: Results) -> None:
    if lost := sorted(bit for bit in results.qubit_of if results.holder(bit) is None):
        names = program.bit_names
        listed = ", ".join(names[bit] for bit in lost[:4]) + (f" and {len(lost) - 4} more" if len(lost) > 4 else "")
        warn(
            f"cQASM 1 keeps only each qubit's latest result, so a later measurement or reset overwrites {listed}; "
            "OpenQASM 3 (`qasm3`) keeps every bit",
            program.source_name,
        )
