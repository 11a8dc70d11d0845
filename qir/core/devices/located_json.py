"""JSON values that know their place in the file, so that a complaint about one can point at it."""

from __future__ import annotations

import difflib
import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from qir.core.diagnostics import QirError, warn
from qir.core.source import Source

_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|(//[^\n]*)')
_PUNCTUATION = re.compile(r"[\s,:]*")
_SHOWN_CHARACTERS = 40
_LARGEST = 1e15


class _Object(list[tuple[str, Any]]):
    """An object's members as written, since a dictionary would hide a repeated key."""


@dataclass(frozen=True)
class Json:
    """A value, with the way to it. Its place is looked up only for an error."""

    value: Any
    source: Source
    parent: Json | None = None
    index: int = 0  # among the parent's items or members
    key: str | None = None
    lenient: bool = False  # whether a repeated key gets a warning, and not an error

    @staticmethod
    def parse(source: Source, lenient: bool = False) -> Json:
        """Reads JSON, in which `//` may start a comment. If `lenient`, text after the value only gets a warning."""
        try:
            return Json(json.loads(_without_comments(source.text), object_pairs_hook=_Object), source, lenient=lenient)
        except json.JSONDecodeError as error:
            if lenient and error.msg == "Extra data":
                place = source.error_at("the text after the JSON value is ignored", error.pos)
                warn(place.cause, place.file, place.line, place.column)
                return Json.parse(replace(source, text=source.text[: error.pos]), lenient)
            before = error.doc[: error.pos].rstrip()
            if before.endswith(",") and error.doc.startswith(("]", "}"), error.pos):
                raise source.error_at("JSON allows no comma after the last item", len(before) - 1) from None
            cause = error.msg.removesuffix(" at").removesuffix(" starting")
            raise source.error_at(f"this is not valid JSON: {cause[0].lower()}{cause[1:]}", error.pos) from None
        except (RecursionError, ValueError):
            raise source.error("the JSON is nested too deeply, or holds a number of thousands of digits", 1) from None

    @property
    def path(self) -> str:
        if self.parent is None:
            return ""
        above = self.parent.path
        return f"{above}[{self.index}]" if self.key is None else f"{above}.{self.key}".removeprefix(".")

    def members(self, known: Collection[str] | None = None) -> dict[str, Json]:
        """An object's members. A key outside `known` is an error if it looks misspelt, and else a warning."""
        for key, member in self._members.items():
            if known is not None and key not in known:
                member._report_unknown(known)
        return self._members

    @cached_property
    def _members(self) -> dict[str, Json]:
        if not isinstance(self.value, _Object):
            raise self.expected("an object")
        found: dict[str, Json] = {}
        for index, (key, value) in enumerate(self.value):
            member = Json(value, self.source, self, index, key, self.lenient)
            if key in found and not self.lenient:
                raise member.error(f"`{member.path}` is given twice", at_key=True)
            if key in found and len(found) == index:
                member.warn(f"`{member.path}` is given twice; the last value of a repeated key counts")
            found[key] = member
        return found

    def get(self, key: str) -> Json | None:
        member = self._members.get(key)
        return None if member is None or member.value is None else member

    def __getitem__(self, key: str) -> Json:
        if (member := self.get(key)) is None:
            raise self.error(f"{self._label} lacks the key `{key}`")
        return member

    def items(self, length: int | None = None, meaning: str = "a list") -> list[Json]:
        if type(self.value) is not list or length not in (None, len(self.value)):
            raise self.expected(meaning)
        return [Json(value, self.source, self, index, None, self.lenient) for index, value in enumerate(self.value)]

    def each(self, key: str) -> Iterator[Json]:
        """The items of a member that may be absent."""
        return iter(member.items() if (member := self.get(key)) else ())

    def integer(self, low: int, high: int, meaning: str = "a whole number") -> int:
        if type(self.value) not in (int, float) or not low <= self.value <= high or self.value % 1:
            raise self.expected(f"{meaning} from {low} to {high}")
        return int(self.value)

    def number(self, low: float = -_LARGEST, high: float = _LARGEST, meaning: str = "a number") -> float:
        if type(self.value) not in (int, float) or not low <= self.value <= high:
            raise self.expected(meaning if low == -_LARGEST else f"{meaning} from {low:g} to {high:g}")
        number: float = self.value
        return number

    def text(self) -> str:
        if not isinstance(self.value, str) or re.search("[\ud800-\udfff]", self.value):
            raise self.expected("a string")
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.expected("true or false")
        return self.value

    def expected(self, meaning: str) -> QirError:
        text = _without_comments(self.source.text)
        start = self._offset(text)
        given = " ".join(text[start : _skip_value(text, start)].split())
        if len(given) > _SHOWN_CHARACTERS:
            given = given[:_SHOWN_CHARACTERS] + "..."
        return self.error(f"{self._label} must be {meaning}, not {given}")

    def error(self, cause: str, at_key: bool = False) -> QirError:
        return self.source.error_at(cause, self._offset(_without_comments(self.source.text), at_key))

    def warn(self, cause: str) -> None:
        place = self.error(cause, at_key=True)
        warn(cause, place.file, place.line, place.column)

    @property
    def _label(self) -> str:
        return f"`{self.path}`" if self.parent else "the device"

    def _report_unknown(self, known: Collection[str]) -> None:
        if close := difflib.get_close_matches(str(self.key).lower(), known, 1, 0.75):
            raise self.error(f"unknown key `{self.path}`; did you mean `{close[0]}`?", at_key=True)
        self.warn(f"unknown key `{self.path}` is ignored; the keys are {', '.join(known)}")

    def _offset(self, text: str, at_key: bool = False) -> int:
        if self.parent is None:
            return _skip_punctuation(text, 0)
        offset = _skip_punctuation(text, self.parent._offset(text) + 1)
        for _ in range(self.index if self.key is None else 2 * self.index + (not at_key)):
            offset = _skip_punctuation(text, _skip_value(text, offset))
        return offset


def _without_comments(text: str) -> str:
    """Blanks the comments, so that everything else keeps its offset."""
    return _STRING_OR_COMMENT.sub(lambda m: " " * len(m[0]) if m[1] else m[0], text) if "//" in text else text


def _skip_value(text: str, offset: int) -> int:
    return json.JSONDecoder().raw_decode(text, offset)[1]


def _skip_punctuation(text: str, offset: int) -> int:
    match = _PUNCTUATION.match(text, offset)
    return match.end() if match else offset
