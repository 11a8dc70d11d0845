"""Where the feedback passes go among a mapper's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from xdsl.passes import ModulePass

from qir.passes.eqasm.pin_feedback import PinFeedback
from qir.passes.eqasm.route_feedback import RouteFeedback

PassT = TypeVar("PassT", bound=ModulePass)


def with_feedback(passes: Iterable[PassT]) -> Iterator[PassT | PinFeedback | RouteFeedback]:
    """The passes, and around placement and routing those that bring each tested result within reach of `fmr`."""
    for a_pass in passes:
        if a_pass.name == "place":
            yield PinFeedback()
        yield a_pass
        if "route" in a_pass.name.split("-"):
            yield RouteFeedback()
