"""The outcome of a check."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from qir.core.diagnostics import QirError

TOLERANCE = 3e-5
"""How far, in radians, the angles of two programs may differ in all."""


@dataclass(frozen=True)
class Verdict:
    """`not proven` means that no fault was found, and that no method within reach could rule one out."""

    status: Literal["verified", "not proven", "failed"]
    reason: str
    line: int = 0
    """The line that the compiled program gives for the fault, or 0."""

    @property
    def ok(self) -> bool:
        return self.status == "verified"

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}"

    def require(self) -> None:
        """Raises a `QirError` unless the program is verified."""
        if not self.ok:
            raise QirError(f"verification {self}" if self.status == "failed" else str(self), line=self.line)


class Fault(Exception):
    """Ends a check with the verdict `failed`."""

    def __init__(self, reason: str, line: int = 0) -> None:
        self.verdict = Verdict("failed", reason, int(line))


class OutOfReach(Exception):
    """Ends one method without a verdict, and says why."""


def describe_state(labels: Mapping[str, str]) -> str:
    """A product state, from each qubit's name and the label of its state."""
    others = [f"{name}=|{label}>" for name, label in labels.items() if label != "0"]
    if not others:
        return "|0...0>"
    return " ".join(others) + (" and |0> elsewhere" if len(others) < len(labels) else "")


def different_means(given: str, observable: str, means: Sequence[float]) -> Fault:
    in_source, in_compiled = (round(mean, 9) + 0.0 for mean in means)
    return Fault(
        f"not equivalent: on {given}, {observable} has the mean {in_source:.9g} in the source and {in_compiled:.9g} in "
        "the compiled program"
    )
