"""Any other field of a program as a module attribute. Its type annotation tells how to read its JSON."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

from xdsl.ir import Data
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from qir.dialects.circuit.literals import parse_json


class _Unread(NamedTuple):
    json: Any


@irdl_attr_definition
class ValueAttr(Data[Any]):
    """Any other part of a program, as JSON: `#circuit.value<[1, 2]>`."""

    name = "circuit.value"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Any:
        with parser.in_angle_brackets():
            return _Unread(parse_json(parser))

    def print_parameter(self, printer: Printer) -> None:
        value = self.data.json if isinstance(self.data, _Unread) else self.data
        printer.print_string(f"<{json.dumps(value, default=_plain)}>")

    def field_of(self, owner: type, name: str) -> Any:
        """The value, for the field `name` of `owner`. Raises `ValueError` if it does not fit."""
        return _typed(self.data.json, _hints(owner)[name]) if isinstance(self.data, _Unread) else self.data


_hints = cache(get_type_hints)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    return sorted(value) if isinstance(value, set | frozenset) else value.tolist()


def _typed(value: Any, hint: Any) -> Any:
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind in (Union, UnionType):
        for part in parts:
            with suppress(ValueError):
                return _typed(value, part)
    elif kind is Any or (kind is Literal and value in parts) or (kind in _SCALARS and type(value) is kind):
        return value
    elif kind is float and type(value) is int:
        return float(value)
    elif kind is tuple and isinstance(value, list) and parts[-1] is not ...:
        return tuple(_typed(item, part) for item, part in zip(value, parts, strict=True))
    elif kind in (tuple, frozenset) and isinstance(value, list):
        return kind(_typed(item, parts[0]) for item in value)
    elif kind in (dict, Mapping) and isinstance(value, dict):
        return {int(key) if parts[0] is int else key: _typed(item, parts[1]) for key, item in value.items()}
    elif isinstance(value, dict if dataclasses.is_dataclass(kind) else list) and kind not in (*_SCALARS, Literal):
        hints = _hints(kind)
        with suppress(KeyError, TypeError):
            given = value.items() if isinstance(value, dict) else zip(hints, value, strict=True)
            return kind(**{name: _typed(item, hints[name]) for name, item in given})
    raise ValueError(f"expected {getattr(hint, '__name__', hint)}, and found {json.dumps(value)[:40]}")


_SCALARS = (NoneType, bool, int, float, str)
