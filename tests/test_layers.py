"""Imports point downward only, and the three middle layers do not know each other."""

import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = ("qir", "dialects", "frontends", "passes", "tools")
RANKS = {"core": 0, "dialects": 1, "frontends": 2, "passes": 2, "backends": 2, "driver": 3, "api": 4, "tools": 5}


def layer(module):
    part = [*module.split("."), ""][1]
    return part if part in RANKS else "api"


def imports():
    """Each import in the package, wherever it stands, as the importing module and the imported name."""
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")):
        module = "qir." + ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("qir.")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((module, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                yield from ((module, f"{node.module}.{a.name}".removeprefix("cython.cimports.")) for a in node.names)


IMPORTS = sorted(set(imports()))


def test_no_layer_imports_one_above_or_beside_it():
    own = [(module, name) for module, name in IMPORTS if name.partition(".")[0] == "qir"]
    assert len(own) > 100
    wrong = [(a, b) for a, b in own if layer(a) != layer(b) and RANKS[layer(b)] >= RANKS[layer(a)]]
    assert wrong == []


def test_no_two_pass_groups_import_each_other():
    pairs = [(a.split("."), b.split(".")) for a, b in IMPORTS if layer(a) == "passes" and b.startswith("qir.passes.")]
    groups = nx.DiGraph((a[2], b[2]) for a, b in pairs if a[2] != b[2])
    assert groups.has_edge("mapping", "routing")
    assert list(nx.simple_cycles(groups)) == []


def test_the_package_itself_holds_only_the_public_api():
    modules = {path.stem for path in (ROOT / "qir").glob("[!_]*.py")}
    assert modules <= {"assembler", "batch", "compilation", "result"}


def test_no_kernel_declares_a_gate_code():
    kernels = [path for folder in FOLDERS for path in (ROOT / folder).rglob("kernels/*.py")]
    assert len(kernels) > 30
    assert [path.name for path in kernels if "declare(cython.int, Gate." in path.read_text(encoding="utf-8")] == []


def test_neither_the_core_nor_a_kernel_knows_xdsl():
    plain = [(module, name) for module, name in IMPORTS if layer(module) == "core" or ".kernels." in module]
    assert [pair for pair in plain if pair[1].startswith("xdsl")] == []


@pytest.mark.parametrize("device", ["surface17", "qx5"])
def test_a_plain_compilation_loads_nothing_heavy(device):
    script = "import qir, sys; qir.compile(*sys.argv[1:]).emit(); print(*sys.modules)"
    command = [sys.executable, "-c", script, ROOT / "examples/adder.qasm", device]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "xdsl.passes" in loaded
    assert not loaded & {"networkx", "highspy", "rich", "qiskit", "dask", "scipy", "qir.dialects.logical"}
