"""qir-opt: runs any passes on IR or on a source program, on xDSL's own driver."""

from __future__ import annotations

import argparse
import gc
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass, PassPipeline
from xdsl.targets.mlir import MLIRTarget
from xdsl.utils.arg_spec import parse_spec
from xdsl.utils.exceptions import ArgSpecParseError, DiagnosticException, ShrinkException
from xdsl.xdsl_opt_main import xDSLOptMain

from qir import __version__
from qir.core.collector import collector_paused
from qir.core.devices.loading import load_device
from qir.core.diagnostics import Diagnostic, QirError, collecting_warnings, warn
from qir.core.program import Program
from qir.core.source import Source
from qir.dialects import text
from qir.dialects.packing import PackedOp, holds_circuit, read_program, unpack, write_program
from qir.driver import formats, spelling
from qir.driver.inputs import FRONTENDS, LANGUAGES, language_of, located, read_module
from qir.driver.plugins import load_file
from qir.driver.reference import describe_passes
from qir.driver.report import figures
from qir.driver.runner import Step, steps
from qir.driver.universe import QIR_UNIVERSE, multiverse
from qir.passes.setup.set_device import SetDevice
from qir.passes.table_pass import TablePass
from qir.tools.expectations import has_expectations, mismatches
from qir.tools.output import beside, check_destinations, write_outputs
from qir.tools.running import interruptible, run_tool, shown_warnings, uncollected

SEPARATOR = "// -----"
_ONLY_COMMENTS = re.compile(r"(?:\s++|//.*+)*+")
_REDEFINING = ("bind", "unplace", "round-angles")


class QirOptMain(xDSLOptMain):
    """Departs from `xdsl-opt` in four ways: a language is told by content, the module stays packed between passes on
    tables, errors are located, and no output is written until all has gone well.
    """

    version_format = f"qir-opt {__version__}, on xdsl {{xdsl_version}}"

    def __init__(self, args: Sequence[str] | None = None) -> None:
        self.universe = multiverse()
        self.checking = False
        self.verified: Program | None = None
        super().__init__("Runs passes on a quantum circuit, given as IR or in a source language.", args)

    def register_all_dialects(self) -> None:
        for name, load in self.universe.all_dialects.items():
            self.ctx.register_dialect(name, load)

    def register_all_passes(self) -> None:
        self.available_passes |= self.universe.all_passes

    # The driver only checks names against these two tables; ours are served by `parse_source` and `emit`.
    def register_all_frontends(self) -> None:
        self.available_frontends |= dict.fromkeys([*LANGUAGES, *FRONTENDS], self.universe.all_frontends["mlir"])
        self.available_frontends |= self.universe.all_frontends

    def register_all_targets(self) -> None:
        self.available_targets |= dict.fromkeys(formats.TARGETS, self.universe.all_targets["mlir"])
        self.available_targets |= self.universe.all_targets

    def register_all_arguments(self, arg_parser: argparse.ArgumentParser) -> None:
        self.parser = arg_parser
        arg_parser.prog = "qir-opt"
        super().register_all_arguments(arg_parser)
        add = arg_parser.add_argument_group("options for circuits", conflict_handler="resolve").add_argument
        add("-p", "--passes", default="", help="the passes to run, as in `decompose,cancel`; see --list-passes")
        add(
            "-t", "--target", default="mlir", action=_Given, help=f"one of {', '.join(formats.TARGETS)} (default: mlir)"
        )
        add("--language", dest="frontend", help=f"one of {', '.join(LANGUAGES)} (default: detected)")
        add(
            "--load",
            metavar="FILE.py",
            type=self.load,
            action="append",
            default=[],
            help="register what a file defines",
        )
        add(
            "--verify-diagnostics",
            action="store_true",
            help="check the `expected-error` comments, or without any, print errors as output",
        )
        add("--list-passes", metavar="PASS", nargs="*", help="describe the passes and their options, and stop")
        add("--print-after-all", action="store_true", help="print the IR after each pass, on standard error")
        add("--statistics", action="store_true", help="print the circuit's figures after each pass, on standard error")
        add("--verify-each", action="store_true", help="stop at the first pass that changes the circuit's meaning")

    def load(self, path: str) -> str:
        """Runs while the arguments are parsed, since xDSL then checks the names of the language and the target."""
        plugin = load_file(Path(path), self.universe)
        self.available_passes |= plugin.all_passes
        for name, load in plugin.all_dialects.items():
            self.ctx.register_dialect(name, load)
        self.register_all_frontends()
        self.register_all_targets()
        return path

    def setup_pipeline(self) -> None:
        try:
            self.pipeline = PassPipeline(tuple(spelling.parse(self.args.passes, self.available_passes)))
        except QirError as error:
            self.parser.exit(2, f"qir-opt: {error}\n")

    def run(self) -> None:
        if self.args.list_passes is not None:
            return self.list_passes(self.args.list_passes)
        if not hasattr(self.args, "target_given"):
            self.args.target = formats.format_for(self.args.output_file) or "mlir"
        check_destinations([self.args.output_file])
        source = Source.read(self.args.input_file or "-")
        self.side_files: dict[str, str] = {}
        try:
            with shown_warnings(source), interruptible():
                pieces = self.process_all(source)
        except ShrinkException:
            return print("Success, can shrink")
        if self.args.shrink:
            self.parser.exit(1, "Failure, can't shrink\n")
        file = self.args.output_file
        write_outputs([(file, f"{SEPARATOR}\n".encode().join(pieces)), *beside(file, self.side_files)])

    def list_passes(self, names: list[str]) -> None:
        from xdsl.transforms import get_all_passes

        for name in (name for name in names if name not in self.available_passes):
            self.parser.error(f"there is no pass `{name}`")
        foreign = set(get_all_passes()) - {"canonicalize"} - set(QIR_UNIVERSE.all_passes)
        chosen = names or sorted(set(self.available_passes) - foreign)
        print(describe_passes([self.available_passes[name]() for name in chosen], brief=not names))

    def chunks(self, source: Source) -> Iterator[Source]:
        """Each piece keeps its line numbers."""
        lines = 0
        for piece in source.text.split(SEPARATOR) if self.args.split_input_file else [source.text]:
            if piece == source.text or not _ONLY_COMMENTS.fullmatch(piece):
                yield replace(source, text="\n" * lines + piece)
            lines += piece.count("\n")

    def process_all(self, source: Source) -> list[bytes]:
        """A piece that fails does not stop the others. Its errors are printed, and the last one is raised."""
        self.checking = self.args.verify_diagnostics and has_expectations(source)
        pieces: list[bytes] = []
        errors: list[QirError] = []
        for chunk in self.chunks(source):
            try:
                pieces.append(self.check(chunk, errors) if self.checking else self.process(chunk))
            except QirError as error:
                errors.append(error)
        for earlier in errors[:-1]:
            print(earlier, file=sys.stderr)
        if errors:
            raise errors[-1]
        return pieces

    def check(self, source: Source, errors: list[QirError]) -> bytes:
        """Adds to `errors` wherever the diagnostics differ from what the comments expect."""
        output = b""
        raised: list[Diagnostic] = []
        with collecting_warnings() as warnings:
            try:
                output = self.process(source)
            except QirError as error:
                raised.append(error)
        errors += mismatches(source, [*{str(warning): warning for warning in warnings}.values(), *raised])
        return output

    def process(self, source: Source) -> bytes:
        expected = self.args.parsing_diagnostics
        try:
            with located(source), collector_paused():
                module = self.parse_source(source)
                expected = self.args.verify_diagnostics
                self.apply_passes(module)
                output = self.emit(module)
        except QirError as error:
            if self.checking or not expected:
                raise
            output = f"{error}\n"
        return output if isinstance(output, bytes) else output.encode(errors="replace")

    def parse_source(self, source: Source) -> ModuleOp:
        language = parse_spec(self.args.frontend).name if self.args.frontend else self.detect(source)
        if language == "mlir":
            return text.parse_module(self.ctx, source, not self.args.no_implicit_module)
        if language in LANGUAGES or language in FRONTENDS:
            devices = (load_device(p.device) for p in self.pipeline.passes if isinstance(p, SetDevice) and p.device)
            return read_module(source, language, next(devices, None) if language == "eqasm" else None)
        return self.parse_chunk(BytesIO(source.text.encode()), language) or ModuleOp([])

    def detect(self, source: Source) -> str:
        suffix = Path(source.name).suffix.lstrip(".")
        return suffix if suffix in self.universe.all_frontends else language_of(source)

    def apply_passes(self, prog: ModuleOp) -> None:
        self.verify(prog)
        self.print_statistics(prog, "input")
        self.checked = read_program(prog) if self.args.verify_each else None
        had_ops = not _is_packed(prog)
        self.pack_for(self.pipeline.passes, prog)
        try:
            for done, step in enumerate(steps(self.ctx, prog, self.pipeline.passes), 1):
                last = done == len(self.pipeline.passes)
                if had_ops and _is_packed(prog) and not last:
                    gc.collect()  # The collector is paused, and the ops are garbage now.
                self.after(step, prog, last)
                had_ops = not _is_packed(prog)
                self.pack_for(self.pipeline.passes[done:], prog)
        except DiagnosticException as error:
            raise error if isinstance(error, QirError) else QirError(str(error)) from None

    def after(self, step: Step, module: ModuleOp, last: bool) -> None:
        if self.args.time_passes:
            print(f"Pass {step.name} took {step.seconds:.6f} seconds", file=sys.stderr)
        if self.args.print_after_all:
            print(f"// IR after {step.name}:\n{self.print_ir(module)}", file=sys.stderr)
        if self.args.print_between_passes and not last:
            print(f"IR after {step.name}:\n{self.print_ir(module)}")
        try:
            self.verify(module)
        except QirError as error:
            error.cause += f" (after `{step.name}`)"
            raise
        self.print_statistics(module, step.name)
        if self.checked is not None and holds_circuit(module):
            self.checked = _same_meaning(self.checked, read_program(module), step.name)

    def verify(self, module: ModuleOp) -> None:
        if not self.args.disable_verify:
            self.verified = text.verify(module)

    def pack_for(self, following: Sequence[ModulePass], module: ModuleOp) -> None:
        """Packs with the program that the verifier has read, if what comes next would only read it again."""
        target = parse_spec(self.args.target).name
        takes_tables = (
            isinstance(following[0], TablePass) if following else target != "mlir" and target in formats.TARGETS
        )
        if self.verified and takes_tables:
            write_program(module, self.verified)
        self.verified = None

    def print_statistics(self, module: ModuleOp, stage: str) -> None:
        if self.args.statistics and holds_circuit(module):
            found = " ".join(f"{name}={value}" for name, value in figures(read_program(module)).items())
            print(f"{stage + ':':<20} {found}", file=sys.stderr)

    def print_ir(self, module: ModuleOp) -> str:
        flags = (self.args.print_op_generic, self.args.print_no_properties, self.args.print_debuginfo)
        return text.print_module(module, MLIRTarget(*flags, self.args.syntax_highlight), self.ctx)

    def emit(self, module: ModuleOp) -> str | bytes:
        target = parse_spec(self.args.target).name
        if target == "mlir":
            return self.print_ir(module)
        if target not in formats.TARGETS:
            unpack(module)
            return self.output_resulting_program(module)
        self.side_files = formats.side_files(module, target) if self.args.output_file else {}
        return formats.emit(module, target)


def _is_packed(module: ModuleOp) -> bool:
    return isinstance(module.body.block.first_op, PackedOp)


def _same_meaning(before: Program, after: Program, name: str) -> Program:
    """Gives what the next pass is compared with. That stays the input, unless a pass is meant to change the circuit."""
    from qir.verification import equivalence

    if name in _REDEFINING:
        return after
    verdict = equivalence(before, after)
    if verdict.status == "failed":
        raise QirError(f"`{name}` changes the circuit's meaning: {verdict}")
    if not verdict.ok:
        warn(f"after `{name}`: {verdict}")
    return before


class _Given(argparse.Action):
    """Tells `-t mlir` from no `-t` at all, where the output's suffix decides."""

    def __call__(self, parser: object, namespace: argparse.Namespace, values: object, flag: str | None = None) -> None:
        namespace.target, namespace.target_given = values, True


def main(argv: Sequence[str] | None = None) -> int:
    try:
        with uncollected(ends_process=argv is None):
            return run_tool(lambda: QirOptMain(argv).run())
    except ArgSpecParseError as error:
        print(f"qir-opt: error: {error}", file=sys.stderr)
        return 2
