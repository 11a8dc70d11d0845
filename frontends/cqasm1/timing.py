"""Tells a finished schedule from a circuit that is still to be compiled. The language does not mark the difference."""

from __future__ import annotations

import re

_MARK = re.compile(r"^# timed: one line starts one cycle", re.MULTILINE)
_SKIP = re.compile(r"\b(skip|qwait)\b")
_NATIVE_WORDS = (
    r"[qb][0-9]*|m?[xy](?:90)?|r[xy]|cz|measure(?:_z)?|prep_?z|skip|qwait|version|qubits|c|not|pi"
    r"|if|else|while|true|break|foreach|var|int|round_[0-9]+"
)
_OTHER_WORD = re.compile(rf"(?<![\w.])(?!(?:{_NATIVE_WORDS})\b)[a-z_]")


def is_schedule(original: str, blanked: str) -> bool:
    """Whether a text holds only native operations, and either a `skip` or the comment that our writer leaves."""
    return bool(_MARK.search(original) or _SKIP.search(blanked)) and not _OTHER_WORD.search(blanked)
