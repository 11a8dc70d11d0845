"""The examples in the manual work, and its generated pages are current."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from qir.core.source import Source
from qir.dialects.text import parse_module, verify
from qir.driver.inputs import new_context
from qir.driver.reference import PAGES
from qir.tools.compile import argument_parser

ROOT = Path(__file__).resolve().parents[1]
PLUGINS = ROOT / "examples" / "plugins"
BIN = Path(sys.executable).parent
WITH_COMMANDS = (
    "command-line",
    "lab",
    "qblox",
    "error-correction",
    "writing-a-pass",
    "verification",
    "pulse",
    "decomposition",
    "qmap",
    "ctqr",
    "sipf",
    "datta",
)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    found = re.findall(rf"^```(?:{language})\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)
    assert found
    return found


@pytest.mark.parametrize("page", PAGES)
def test_a_generated_page_is_current(page):
    assert text_of(f"docs/{page}") == PAGES[page](), "run `python -m qir.driver.reference docs`"


def test_every_page_is_listed_and_every_link_leads_somewhere():
    pages = sorted((ROOT / "docs").glob("*.md"))
    assert [page.name for page in pages if f"(docs/{page.name})" not in text_of("README.md")] == []
    links = [
        (page, link)
        for page in (ROOT / "README.md", *pages)
        for link in re.findall(r"\]\(([\w./-]+)[#)]", re.sub(r"(?s)(`+).+?\1", "code", text_of(page)))
    ]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_every_flag_is_documented():
    flags = set(re.findall(r"--[a-z-]+", argument_parser().format_usage()))
    assert [flag for flag in flags if f"`{flag}" not in text_of("docs/command-line.md")] == []


def test_the_ir_examples_verify():
    for block in blocks("docs/ir.md", "mlir"):
        verify(parse_module(new_context(), Source.from_text(block)))


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec("\n".join(blocks(page, "python")), {})


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in WITH_COMMANDS)])
def test_the_commands_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    for block in blocks(page, "sh"):
        lines = [line.removeprefix("uv run ") for line in block.replace("\\\n", " ").splitlines()]
        # A benchmark over the published tables takes minutes, and `DIR` is the reader's own.
        lines = [line for line in lines if not re.search(r"\.\./shared|\bDIR\b", line)]
        script = "\n".join(line for line in lines if line.startswith(("cd ", "mkdir ", "qir-")))
        subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, env=environment, check=True)


def test_the_tutorial_shows_the_files_that_are_tested():
    files = [text_of(path) for suffix in ("py", "mlir", "toml") for path in PLUGINS.rglob(f"*.{suffix}")]
    assert [block for block in blocks("docs/writing-a-pass.md", "python|mlir|toml") if block not in files] == []


def test_the_tutorials_package_is_small_and_found_through_its_entry_point(tmp_path):
    package = PLUGINS / "qir-hadamards"
    assert sum(len(text_of(package / name).splitlines()) for name in ("qir_hadamards.py", "pyproject.toml")) < 40
    entry_points = tomllib.loads(text_of(package / "pyproject.toml"))["project"]["entry-points"]["xdsl.universe"]
    metadata = tmp_path / "tutorial-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: qir-hadamards\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "[xdsl.universe]\n" + "".join(f"{k} = {v}\n" for k, v in entry_points.items())
    )
    environment = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{package}"}
    command = [BIN / "qir-opt", package / "test.mlir", "-p", "fold-hadamards"]
    assert "logical.z %a" in subprocess.check_output(command, env=environment, text=True)
