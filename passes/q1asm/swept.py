"""Values that change from point to point of a sweep, and the registers that hold them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from qir.core.diagnostics import QirError
from qir.core.expressions import OPERATORS, Apply, Expression, parameters, spell
from qir.core.pulses import Sweep
from qir.core.q1asm.instructions import FULL_SCALE, STEPS_PER_TURN, WORD, Instruction, Operand

Linear: TypeAlias = NDArray[np.float64]
"""A value at the first point, and then what each sweep adds to it at each step."""

_FIRST_REGISTER = 2


class Grid:
    """The points of a program's sweeps."""

    def __init__(self, sweeps: Sequence[Sweep], expressions: Sequence[Expression]) -> None:
        self.sweeps, self.expressions = sweeps, expressions
        self.one: Linear = np.eye(1 + len(sweeps))[0]
        self._known: dict[int, Linear] = {}

    def value(self, factor: float, expression: int | None, line: int) -> Linear:
        if expression is None:
            return factor * self.one
        if expression not in self._known:
            whole = self.expressions[expression]
            for name in (name for name in parameters(whole) if all(sweep.name != name for sweep in self.sweeps)):
                raise QirError(
                    f"the parameter `{name}` has no value; give it one with `bind`, or `sweep` it", line=line
                )
            if (value := self._linear(whole)) is None or not np.isfinite(value).all():
                raise QirError(
                    f"`{spell(whole)}` is not finite and linear in the swept parameters, and a sequencer can only add "
                    "a step at each point; make that value a parameter itself",
                    line=line,
                )
            self._known[expression] = value
        return factor * self._known[expression]

    def bounds(self, value: Linear) -> tuple[float, float]:
        reach = value[1:] * [sweep.points - 1 for sweep in self.sweeps]
        return float(value[0] + reach[reach < 0].sum()), float(value[0] + reach[reach > 0].sum())

    def _linear(self, expression: Expression) -> Linear | None:
        if isinstance(expression, str):
            first = next(sweep.first for sweep in self.sweeps if sweep.name == expression)
            return np.array([first, *(sweep.step * (sweep.name == expression) for sweep in self.sweeps)])
        if not isinstance(expression, Apply):
            return expression * self.one
        terms = [term for term in map(self._linear, expression.operands) if term is not None]
        if len(terms) < len(expression.operands):
            return None
        varying = [bool(term[1:].any()) for term in terms]
        try:
            match expression.operator, varying:
                case "ns", _:
                    return terms[0]
                case ("+" | "-" | "neg") as operator, _:
                    return np.array([OPERATORS[operator](*parts) for parts in zip(*terms)])
                case "*", [False, True]:
                    return float(terms[0][0]) * terms[1]
                case "*" | "/", [True, False]:
                    return terms[0] * OPERATORS[expression.operator](1.0, float(terms[1][0]))
            return None if any(varying) else OPERATORS[expression.operator](*(float(t[0]) for t in terms)) * self.one
        except (ArithmeticError, ValueError):
            return None


class Registers:
    """One sequencer's. A gain or a wait is summed with binary places, so that a step need not be a whole number."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.at_start: list[Instruction] = []
        self.at_point: list[Instruction] = []
        self.after_step: list[list[Instruction]] = [[] for _ in grid.sweeps]
        self._held: dict[tuple[int | None, tuple[int, ...]], str] = {}
        self._count = _FIRST_REGISTER

    def phase(self, radians: Linear) -> Operand:
        steps: list[int] = [
            round(turns % 1 * STEPS_PER_TURN) % STEPS_PER_TURN for turns in (radians / math.tau).tolist()
        ]
        return self._register(steps, None) if any(steps[1:]) else steps[0]

    def level(self, amplitude: Linear, line: int) -> Operand:
        """An amplitude as a gain or an offset."""
        low, high = self.grid.bounds(amplitude)
        if (peak := max(-low, high)) > 1 + 1e-9:
            raise QirError(
                f"an amplitude of {peak:.6g} is over the limit of full scale, which is 1; turn by a smaller angle, or "
                "calibrate with less attenuation",
                line=line,
            )
        scaled = amplitude.round(12) * FULL_SCALE if low == high else amplitude * FULL_SCALE
        return self.whole(scaled * min(1, (FULL_SCALE - 1) / max(high * FULL_SCALE, 1)), FULL_SCALE)

    def whole(self, value: Linear, bound: int) -> Operand:
        """A value whose size stays under `bound`, rounded at each point."""
        if not value[1:].any():
            return math.floor(float(value[0]) + 0.5)
        places = 31 - (bound - 1).bit_length()
        return self._register([round(part * 2**places) for part in (value + self.grid.one / 2).tolist()], places)

    def _register(self, parts: list[int], places: int | None) -> str:
        """`places` is None for a phase."""
        key = places, tuple(parts)
        if key not in self._held:
            total = self._held[key] = self._take()
            first, *steps = parts
            self.at_start.append(Instruction("move", (first % WORD, total)))
            if places is not None:
                self._held[key] = self._take()
                self.at_point.append(Instruction("asr", (total, places, self._held[key])))
            # The step of an outer sweep also takes back all those of the sweep inside it.
            taken = [step * sweep.points for step, sweep in zip(steps, self.grid.sweeps)]
            for code, step, inner in zip(self.after_step, steps, [*taken[1:], 0]):
                if places is None and (turn := (step - inner) % STEPS_PER_TURN):
                    code.append(Instruction("add_phase", (total, turn)))
                elif places is not None and step != inner:
                    code.append(Instruction("add", (total, (step - inner) % WORD, total)))
        return self._held[key]

    def _take(self) -> str:
        self._count += 1
        return f"R{self._count - 1}"
