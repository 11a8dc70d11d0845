"""Puts a user's passes into the stages, each behind what decomposes the gates that it does not take.

A pass says what it takes with `takes: ClassVar = {Gate.CCX, ...}`, beyond one-qubit gates, CX and CZ. A placer or a
router that does not say gets only those. Any other pass that does not say gets the program as it is.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from xdsl.passes import ModulePass

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.driver.options import Options
from qir.driver.stages import Stages, joined
from qir.passes.decomposition.decompose import Decompose
from qir.passes.setup.keep_gates import KeepGates


def edited(stages: Stages, options: Options) -> Stages:
    replacing = {name: list(prepared(passes, name == "optimize")) for name, passes in options.replace.items()}
    stages = joined({**stages, **replacing}, {name: list(prepared(passes)) for name, passes in options.after.items()})
    mappers = [a_pass for name in ("place", "route") for a_pass in options.replace.get(name, ())]
    if not mappers and "optimize" not in options.edited_stages:
        return stages
    routes_blocks = options.level >= 2 and not (options.mapper or options.is_placed)
    keep_blocks = routes_blocks and all(hasattr(a_pass, "takes") for a_pass in mappers)
    return joined(stages, {"optimize": [Decompose(keep_blocks, scratch=0 if options.is_placed else None)]})


def prepared(passes: Iterable[ModulePass], as_read: bool = False) -> Iterator[ModulePass]:
    """`as_read` says that the first of the passes gets a program that may have gates with controls."""
    for a_pass in passes:
        if (takes := getattr(a_pass, "takes", None)) is not None:
            if not isinstance(takes, Collection) or not all(isinstance(gate, Gate) for gate in takes):
                raise QirError(f"`takes` of `{a_pass.name}` must be a set of gates, such as `{{Gate.CCX}}`")
            if as_read and Gate.CTRL not in takes:
                yield Decompose(keep_blocks=True)
            yield KeepGates(tuple(gate.mnemonic for gate in sorted(takes)))
        as_read = as_read and not isinstance(a_pass, Decompose) and takes is None
        yield a_pass
