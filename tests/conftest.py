"""Fixtures for the benchmark material, the Hypothesis profile, and the collector of the FileCheck suite."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

SHARED = Path(__file__).resolve().parents[2] / "shared"
FILECHECK = Path(__file__).resolve().parent / "filecheck"

# The models, oracles and generators that the tests share are imported by their plain names.
sys.path.insert(0, str(Path(__file__).resolve().parent / "support"))

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")
# Hypothesis also draws the constants of the modules that are loaded, so a test's examples would depend on what ran
# before it in the same process.
providers._get_local_constants = lambda: providers._local_constants

# A test must not take a crash for a refusal of bad input.
os.environ["QIR_TRACEBACK"] = "1"


@pytest.fixture(scope="session")
def shared():
    """The folder of benchmark circuits, devices and tables beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip(f"the benchmark material is not at {SHARED}")
    return SHARED


class Referee:
    """The referee's scripts as attributes, imported on first use: `referee.check.check(...)`."""

    def __getattr__(self, name):
        if not (SHARED / "referee" / f"{name}.py").is_file():
            raise AttributeError(name)
        return importlib.import_module(name)


@pytest.fixture(scope="session")
def referee(shared):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(shared / "referee")
        yield Referee()


def pytest_collect_file(parent, file_path):
    """Any file under filecheck/ with a RUN line is a test, except in a folder named Inputs."""
    candidate = FILECHECK in file_path.parents and "Inputs" not in file_path.parts and file_path.suffix != ".py"
    if candidate and b"RUN:" in file_path.read_bytes():
        return LitFile.from_parent(parent, path=file_path)


def pytest_ignore_collect(collection_path):
    return True if FILECHECK in collection_path.parents and collection_path.name == "Output" else None


class LitFile(pytest.File):
    def collect(self):
        yield LitTest.from_parent(self, name="lit")


class LitTest(pytest.Item):
    def runtest(self):
        command = [sys.executable, "-c", "from lit.main import main; main()", "-v", "-j1", self.path]
        run = subprocess.run(command, capture_output=True, text=True, timeout=600)
        if run.returncode or not any(line.startswith("PASS: ") for line in run.stdout.splitlines()):
            pytest.fail(run.stdout + run.stderr, pytrace=False)

    def reportinfo(self):
        return self.path, None, self.path.name
