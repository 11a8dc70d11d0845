"""Keeps decision diagrams small by letting a new variable stand for each product of variables.

What a circuit computes and later undoes then cancels without ever being written out. Equal functions may no longer
have the same number, though, until they are expanded.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple, TypeAlias

from qir.verification.kernels.diagrams import Diagrams

Function: TypeAlias = int
"""The number of a decision diagram."""

ALL_VARIABLES = 1 << 29
_MOST_TRIAL_NODES = 300
_MOST_TRIALS = 30


class Survey(NamedTuple):
    nodes: int
    cuts: tuple[int, ...]  # the oldest first
    reach: frozenset[int]  # the other variables, with those behind the cuts


class CutPoints:
    def __init__(self, diagrams: Diagrams, first_variable: int, is_cutting: bool) -> None:
        self._diagrams = diagrams
        self._first = first_variable
        self._is_cutting = is_cutting
        self._definitions: dict[int, Function] = {}
        self._cut_for: dict[Function, Function] = {}
        self._expansions: dict[tuple[Function, int | None], Function] = {}
        self._surveys: dict[Function, Survey] = {}
        self._paths: dict[Function, frozenset[int]] = {}

    def survey(self, function: Function) -> Survey:
        if (known := self._surveys.get(function)) is None:
            variables, _, nodes = self._diagrams.survey(function, ALL_VARIABLES)
            cuts = tuple(sorted(variables & self._definitions.keys())) if self._definitions else ()
            reach = frozenset(variables).difference(cuts).union(*(self._behind(cut).reach for cut in cuts))
            known = self._surveys[function] = Survey(nodes, cuts, reach)
        return known

    def paths(self, function: Function) -> frozenset[int]:
        """The path variables that a function may depend on."""
        if (paths := self._paths.get(function)) is None:
            tested = self.survey(function).reach if self._definitions else self._diagrams.survey(function, 0)[0]
            paths = self._paths[function] = frozenset(variable for variable in tested if variable < 0)
        return paths

    def hidden(self, function: Function) -> frozenset[int]:
        """The variables behind a function's cut points."""
        cuts = self.survey(function).cuts if self._definitions else ()
        return frozenset().union(*(self._behind(cut).reach for cut in cuts))

    def linear(self, function: Function) -> Function:
        """The same Boolean function as an XOR of variables, where there may be cut points."""
        if not self._is_cutting or (split := self._split(function)) == function:
            return function
        return self._split(self.shrunk(split))

    def shrunk(self, function: Function) -> Function:
        """Opens the newest cut points, in case what they hide cancels, and takes the smallest form that it meets."""
        best = function
        for _ in range(_MOST_TRIALS if self._definitions else 0):
            nodes, cuts, _reach = self.survey(function)
            if nodes < self.survey(best).nodes:
                best = function
            if not cuts or nodes > _MOST_TRIAL_NODES + self.survey(best).nodes:
                break
            function = self.composed(function, cuts[-1], self._definitions[cuts[-1]])
        return best

    def expanded(self, function: Function, variable: int | None = None) -> Function:
        """Without cut points, or without those that hide `variable`. Each time it opens the one that adds least."""
        key = function, variable
        while self._definitions and key not in self._expansions:
            cuts = [
                cut for cut in self.survey(function).cuts if variable is None or variable in self._behind(cut).reach
            ]
            if not cuts:
                self._expansions[key] = function
            opened = (self.composed(function, cut, self._definitions[cut]) for cut in cuts)
            function = min(opened, key=self._diagrams.size, default=function)
        return self._expansions.get(key, function)

    def summed(self, terms: Iterable[Function]) -> Iterator[Function]:
        """Functions without cut points that have the same sum up to a constant, each with another first variable.

        The terms that share their newest cut point, or else their first variable, are added up first.
        """
        buckets: defaultdict[int, list[Function]] = defaultdict(list)

        def put(function: Function) -> None:
            _, cuts, reach = self.survey(function)
            if reach:
                buckets[cuts[-1] if cuts else min(reach)].append(function)

        for term in terms:
            put(term)
        while buckets:
            variable = newest if (newest := max(buckets)) in self._definitions else min(buckets)
            total = reduce(self._diagrams.add, buckets.pop(variable))
            put(without := self._diagrams.restrict(total, variable, 0))
            if variable in self._definitions:
                rest = self._diagrams.subtract(total, without)
                opened = self.composed(rest, variable, self._definitions[variable])
                put(opened if self._diagrams.size(opened) < _MOST_TRIAL_NODES else self.expanded(rest))
            elif total != without:
                yield self._diagrams.subtract(total, without)

    def composed(self, function: Function, variable: int, replacement: Function) -> Function:
        diagrams = self._diagrams
        low, high = diagrams.restrict(function, variable, 0), diagrams.restrict(function, variable, 1)
        result: Function = diagrams.add(low, diagrams.where(replacement, diagrams.subtract(high, low)))
        return result

    def _split(self, function: Function) -> Function:
        """Replaces all terms of degree two or more with one cut point."""
        diagrams = self._diagrams
        linear = diagrams.linear_part(function)
        if (rest := diagrams.add(function, linear)) and rest not in self._cut_for:
            self._definitions[variable := self._first + len(self._definitions)] = rest
            self._cut_for[rest] = diagrams.variable(variable)
        result: Function = diagrams.add(linear, self._cut_for.get(rest, 0))
        return result

    def _behind(self, cut: int) -> Survey:
        return self.survey(self._definitions[cut])
