"""Pipelines as the text that `qir-opt -p` takes. xDSL's own spelling cannot read back `1e-05` or a backslash."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import get_args, get_type_hints

from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec, ParameterType, parse_pipeline
from xdsl.utils.exceptions import ArgSpecParseError, ParseError

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.dialects.circuit.literals import spell_float

Passes = Mapping[str, Callable[[], type[ModulePass]]]

_STRING = r'"(?:\\.|[^"\\])*"'
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})


def spell(passes: Iterable[ModulePass]) -> str:
    return ",".join(map(_spell_pass, passes))


def _spell_pass(a_pass: ModulePass) -> str:
    options = []
    for name, values in a_pass.spec().parameters.items():
        if isinstance(values, Device):
            raise QirError("a pipeline's text cannot hold a device object; name a built-in device or a file")
        options.append(f"{name.replace('_', '-')}={','.join(map(spell_value, values))}".removesuffix("="))
    return f"{a_pass.name}{{{' '.join(options)}}}" if options else a_pass.name


def spell_value(value: ParameterType) -> str:
    if isinstance(value, str):
        return value if _WORD.fullmatch(value) and value not in ("true", "false") else _quoted(value)
    return spell_float(value) if isinstance(value, float) else str(value).lower()


def _quoted(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'


def parse(text: str, available: Passes) -> list[ModulePass]:
    """Reads xDSL's syntax. Beyond it, spaces may surround a pass, and `grid:4x5`, a path or `1e-5` needs no quotes."""
    strict = re.sub(rf'\{{(?:{_STRING}|[^}}"])*\}}|\[[^\]]*\]|\s*,\s*', _strict_options, text.strip())
    try:
        specs = list(parse_pipeline(strict))
    except (ArgSpecParseError, ParseError, ValueError) as error:
        raise QirError(
            f"cannot read the pipeline:\n{str(error).partition('specification:')[2].strip() or error}"
        ) from None
    return [_build(spec, available) for spec in specs]


def _strict_options(match: re.Match[str]) -> str:
    if not match[0].startswith("{"):
        return match[0].strip()
    return "{" + re.sub(rf'{_STRING}|(?<=[=,])[^\s,"]+', _strict_value, match[0][1:-1].strip()) + "}"


def _strict_value(match: re.Match[str]) -> str:
    text = match[0]
    if _NUMBER.fullmatch(text):
        return text if text.lstrip("+-").isdigit() else spell_float(float(text))
    return text if text.startswith('"') or _WORD.fullmatch(text) else _quoted(text)


def _build(spec: ArgSpec, available: Passes) -> ModulePass:
    if spec.name not in available:
        hint = "".join(f"; did you mean `{name}`?" for name in get_close_matches(spec.name, available, 1))
        raise QirError(f"there is no pass `{spec.name}`{hint or '; `qir-opt --list-passes` names them'}")
    kind = available[spec.name]()
    hints = get_type_hints(kind)
    parameters = spec.normalize_parameter_names().parameters
    for name, values in parameters.items():
        types = get_args(hints.get(name)) or (hints.get(name),)
        if float in types and int not in types:
            parameters[name] = tuple(float(value) if type(value) is int else value for value in values)
        elif bool in types and not values:
            parameters[name] = (True,)
    try:
        return kind.from_spec(replace(spec, parameters=parameters))
    except ValueError as error:
        raise QirError(f"bad options for `{spec.name}`: {error}; see `qir-opt --list-passes {spec.name}`") from None
