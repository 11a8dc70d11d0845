"""Parses, verifies and prints modules, with every fault as a located `QirError`."""

from __future__ import annotations

import re
from bisect import bisect_right
from contextlib import suppress
from difflib import get_close_matches
from io import StringIO

from xdsl.context import Context
from xdsl.dialects.builtin import UNKNOWN_LOC, ModuleOp, UnknownLoc
from xdsl.ir import Block, Operation
from xdsl.parser import Parser, ParserState
from xdsl.targets.mlir import MLIRTarget
from xdsl.utils.exceptions import DiagnosticException, ParseError
from xdsl.utils.lexer import Input, Span
from xdsl.utils.mlir_lexer import MLIRLexer, MLIRToken, MLIRTokenKind, StringLiteral

from qir.core.collector import collector_paused
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.source import Source
from qir.dialects.circuit.building import append, walk
from qir.dialects.circuit.carried import note_text_line
from qir.dialects.circuit.instructions import Instruction
from qir.dialects.circuit.locations import error_at, location
from qir.dialects.circuit.operands import verify_foreign
from qir.dialects.circuit.structure import Output, Terminator, Wire
from qir.dialects.gate_lines import GateLines, GatePrinter, GateShapes
from qir.dialects.packing import unpack


class _Lexer(MLIRLexer):
    """xDSL's pattern for strings backtracks exponentially on one that is not closed. This one never backtracks."""

    _unescaped_characters_regex = re.compile(r'"(?:[^"\\\n\v\f]++|\\(?:["nt\\]|[0-9A-Fa-f]{2}))*+"')

    def _lex_string_literal(self, start_pos: int) -> MLIRToken:
        if not self._unescaped_characters_regex.match(self.input.content, start_pos):
            cause = "this string is not closed on its line, or has an unknown escape"
            raise ParseError(Span(start_pos, self.pos, self.input), cause)
        token = super()._lex_string_literal(start_pos)
        if token.kind is MLIRTokenKind.BYTES_LIT:
            # xDSL prints text beyond ASCII with escapes, and would read it back as bytes.
            with suppress(UnicodeDecodeError):
                StringLiteral.from_span(token.span).bytes_contents.decode()
                return MLIRToken(MLIRTokenKind.STRING_LIT, token.span)
        return token


class _LocatingParser(Parser):
    """xDSL's parser records no place for an op."""

    def __init__(self, ctx: Context, source: Source) -> None:
        super().__init__(ctx, "", source.name)
        self._parser_state = ParserState(_Lexer(Input(source.text, source.name)))
        self.file = source.name
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", source.text))]
        self.gate_lines = GateLines(self, super().parse_operation)

    def parse_operation(self) -> Operation:
        start = self.pos
        op = self.gate_lines.parse()
        line = bisect_right(self.line_starts, start)
        if type(op.location) is UnknownLoc:
            op.location = location(self.file, line, start - self.line_starts[line - 1] + 1)
        else:
            note_text_line(op, line)
        return op

    def _parse_block_body(self, block: Block) -> None:
        append(block, list(iter(self.parse_optional_operation, None)))

    def _get_op_by_name(self, name: str) -> type[Operation]:
        """Points at the name itself, where xDSL points at what follows it."""
        if kind := self.ctx.get_optional_op(name, dialect_stack=self._parser_state.dialect_stack):
            return kind
        known = get_close_matches(name, [op.name for op in self.ctx.loaded_ops], 1, 0.85)
        hint = f"; did you mean `{known[0]}`?" if known else ""
        if not known and "." in name and self.ctx.get_optional_dialect(name.partition(".")[0]) is None:
            hint = "; `qir-opt` and `qir-compile` take the file that defines its dialect with `--load`"
        self.raise_error(f"there is no op `{name}`{hint}", max(self.lexer.input.content.rfind(name, 0, self.pos), 0))


def parse_module(ctx: Context, source: Source, implicit_module: bool = True) -> ModuleOp:
    parser = None
    try:
        parser = _LocatingParser(ctx, source)
        with collector_paused():
            module = parser.parse_module(implicit_module)
    except ParseError as error:
        raise _syntax_error(source, error.msg, error.span.start) from error
    except RecursionError as error:
        raise _syntax_error(source, "the text is nested too deeply", parser.pos if parser else 0) from error
    except Exception as error:  # The parsers of xDSL's attributes raise all kinds, for a number out of range say.
        raise _syntax_error(source, str(error) or "the text cannot be read", parser.pos if parser else 0) from error
    if module.location == UNKNOWN_LOC:
        module.location = location(source.name)
    return module


def _syntax_error(source: Source, cause: str, offset: int) -> QirError:
    if not source.text.strip():
        return source.error("the input holds no program")
    if cause.strip() == "in block definition":  # All that xDSL says of a stray token among ops.
        is_dictionary = source.text.startswith("{", offset)
        cause = "write `attributes {…}` after a region" if is_dictionary else "expected an op or `}`"
    is_acronym = cause[:2].isupper()
    return source.error_at(cause if is_acronym else cause[:1].lower() + cause[1:], offset)


def verify(module: ModuleOp) -> Program | None:
    """Gives the program, if the module is a circuit of one op for each gate: verifying it has had to read that."""
    with collector_paused():
        _verify_ops(module)
    end = module.body.block.last_op
    return end.take_verified() if isinstance(end, Output) else None


def _verify_ops(module: ModuleOp) -> None:
    shapes, ops = GateShapes(), walk(module)
    # All that a module checks is its symbols, by a slow search, and our own ops have none.
    ours = all(issubclass(kind, Instruction | Wire | Terminator) for kind in {*map(type, ops)})
    for op in ops if ours else [module, *ops]:
        if shapes.passes(op):
            continue
        try:
            op.verify(verify_nested_ops=False)
            verify_foreign(op)
        except QirError:
            raise
        except (DiagnosticException, ValueError) as error:
            raise error_at(op, f"`{op.name}`: {error}") from error


def print_module(module: ModuleOp, target: MLIRTarget | None = None, ctx: Context | None = None) -> str:
    """The text of `module`, which this unpacks."""
    unpack(module)
    text = StringIO()
    if target is None or target == MLIRTarget():
        printer = GatePrinter(text)
        printer.print_op(module)
        printer.print_metadata((ctx or Context()).loaded_dialects)
    else:
        target.emit(ctx or Context(), module, text)
    return text.getvalue().rstrip("\n") + "\n"
