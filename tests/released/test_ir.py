"""The files in ir/ were written by commit 0354585. Each must still open, and print as it was."""

from pathlib import Path

import pytest
from xdsl.targets.mlir import MLIRTarget

from qir.core.source import Source
from qir.dialects.packing import holds_circuit, pack
from qir.dialects.text import parse_module, print_module, verify
from qir.driver.inputs import new_context

FOLDER = Path(__file__).parent / "ir"
NAMES = ["logical", "logical_generic", "physical_routed", "physical_timed", "pulse", "eqasm", "ion"]


@pytest.mark.parametrize("name", NAMES)
def test_released_ir_opens_whole(name):
    source = Source.read(FOLDER / f"{name}.mlir")
    module = parse_module(new_context(), source)
    verify(module)
    target = MLIRTarget(print_generic_format="generic" in name, print_debuginfo=" loc(" in source.text)
    if holds_circuit(module) and not target.print_debuginfo:
        pack(module)
    lines = print_module(module, target).splitlines()
    for line, released in zip(lines, source.text.rstrip().splitlines(), strict=True):
        # An op without a location gets that of its line.
        assert line.startswith(released.removesuffix("loc(unknown)"))
