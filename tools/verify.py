"""qir-verify: checks a compiled program against its source, its device and its report."""

from __future__ import annotations

import argparse
import math
from collections.abc import Sequence

from qir import __version__
from qir.core.devices.loading import device_names, load_device
from qir.core.diagnostics import QirError
from qir.core.source import Source
from qir.frontends import CIRCUIT_LANGUAGES
from qir.tools.running import interruptible, run_tool, shown_warnings


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="qir-verify",
        description="Checks that a compiled program is legal on a device, and equivalent to its source.",
        epilog="The exit status is 0 only if it is verified, and 1 if it fails or is not proven.",
    )
    add = parser.add_argument
    add("source", metavar="SOURCE", help="the circuit, in any language that qir-compile reads")
    add("compiled", metavar="COMPILED", help="cQASM, eQASM, OpenQASM or IR on physical qubits, from any compiler")
    add("--device", metavar="NAME|FILE", required=True, help=f"a device file, or one of {', '.join(device_names())}")
    add(
        "--report",
        metavar="R.json",
        required=True,
        help="gives `initial_layout` and `final_layout`; figures are checked",
    )
    add("--language", choices=CIRCUIT_LANGUAGES, help="of SOURCE (default: detected)")
    add("--fixed-angles", action="store_true", help="allow only rotations of 45, 90 and 180 degrees")
    add("--tolerance", metavar="RAD", type=_tolerance, help="how far the angles may differ in all (default: 3e-5)")
    add(
        "--order",
        choices=("all", "reused", "any"),
        help="which qubits keep the order of their two-qubit gates (default: those measured and used again)",
    )
    add("--verbatim", action="store_true", help="all of SOURCE must keep its native pulses")
    add("--no-initially-zero", dest="initially_zero", action="store_false", help="spare qubits hold data to be kept")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    args = parser.parse_args(argv)
    return run_tool(lambda: _verify(args))


def _verify(args: argparse.Namespace) -> None:
    from qir.driver.inputs import read_circuit
    from qir.verification import verify_text
    from qir.verification.verdict import TOLERANCE

    device = load_device(args.device)
    source, compiled, report = (Source.read(path) for path in (args.source, args.compiled, args.report))
    with shown_warnings(source), interruptible():
        original = read_circuit(source, args.language, device)
        try:
            rules = args.order, args.verbatim, args.initially_zero
            tolerance = args.tolerance or TOLERANCE
            verdict = verify_text(original, compiled, device, report, args.fixed_angles, tolerance, *rules)
        except QirError as error:
            raise error.within(report.name, report.text) from None
    try:
        verdict.require()
    except QirError as error:
        raise error.within(compiled.name, compiled.text) from None
    print(verdict)


def _tolerance(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 1e-9 <= value < 1:
        raise argparse.ArgumentTypeError("give an angle in radians, at least 1e-9 and below 1")
    return value
