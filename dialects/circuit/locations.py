"""Where an op came from, and verifier errors that say so."""

from __future__ import annotations

from functools import lru_cache

from xdsl.dialects.builtin import UNKNOWN_LOC, FileLineColLoc, IntAttr, LocationAttr, StringAttr
from xdsl.ir import Operation
from xdsl.utils.exceptions import VerifyException

from qir.core.diagnostics import QirError


class InvalidIR(QirError, VerifyException):
    """Illegal IR. xDSL sees a failed verification, and the tools a located error."""


def location(file: str, line: int = 0, column: int = 0) -> LocationAttr:
    if not (file or line):
        return UNKNOWN_LOC
    # xDSL's constructor checks its parameters, which takes longer than all else that a gate needs.
    made = object.__new__(FileLineColLoc)
    vars(made).update(filename=_file(file), line=int_attr(line), column=_column(column))
    return made


def int_attr(number: int) -> IntAttr:
    """`IntAttr(number)`, without its checks."""
    made: IntAttr = object.__new__(IntAttr)
    vars(made)["data"] = number
    return made


_column = lru_cache(64)(int_attr)
_file = lru_cache(64)(StringAttr)


def file_of(op: Operation) -> str:
    return op.location.filename.data if isinstance(op.location, FileLineColLoc) else ""


def line_of(op: Operation) -> int:
    return op.location.line.data if isinstance(op.location, FileLineColLoc) else 0


def error_at(op: Operation, cause: str) -> InvalidIR:
    column = op.location.column.data if isinstance(op.location, FileLineColLoc) else 0
    return InvalidIR(cause, file_of(op), line_of(op), column)
