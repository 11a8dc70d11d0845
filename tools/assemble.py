"""qir-as: eQASM text to the processor's words."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

from qir import __version__
from qir.assembler import assemble
from qir.backends.eqasm.binary import as_bytes, as_hex
from qir.core.source import Source
from qir.tools.output import check_destinations, write_outputs
from qir.tools.running import run_tool


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="qir-as", description="Assembles an eQASM program.")
    add = parser.add_argument
    add("input", metavar="INPUT", help="the program; `-` reads stdin")
    add("--device", metavar="NAME|FILE", required=True, help="surface7, surface17 or a device file")
    add("--qmap", metavar="FILE", help="the opcode map (default: the .qmap beside INPUT, or else the fixed gates)")
    add("-o", "--output", metavar="OUT", help="binary, or one word a line in hex for .hex and for standard output")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    args = parser.parse_args(argv)
    return run_tool(lambda: _assemble(args))


def _assemble(args: argparse.Namespace) -> None:
    source = Source.read(args.input)
    beside = source.path and source.path.with_suffix(".qmap")
    qmap: str | Path | None = args.qmap or (beside if beside and beside.is_file() else None)
    check_destinations([args.output], [args.input, args.device, qmap])
    words = assemble(source, args.device, Source.read(qmap) if qmap else None)
    is_hex = args.output in (None, "-") or args.output.lower().endswith(".hex")
    write_outputs({args.output: as_hex(words) if is_hex else as_bytes(words)})
