"""A program written against the released version keeps working."""

import inspect
import pickle
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

RELEASED = [line.split() for line in Path(__file__).with_name("api.txt").read_text().splitlines()[1:]]


def faults(module, entries):
    for entry in entries:
        name, _, listed = entry.rstrip(")").partition("(")
        found = reduce(lambda owner, part: getattr(owner, part, None), name.split("."), import_module(module))
        if found is None:
            yield f"{module}.{name} is gone; add its home to qir/_released.py"
        elif listed:
            arguments = listed.split(",")
            signature = inspect.signature(found)
            now = [parameter for parameter in signature.parameters.values() if parameter.name != "self"]
            added = [p for p in now[len(arguments) :] if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
            needed = [p.name for p in added if p.default is p.empty and p.kind is not p.KEYWORD_ONLY]
            if [parameter.name for parameter in now[: len(arguments)]] != arguments or needed:
                yield f"{module}.{entry} is now {name}{signature}"


def test_every_released_function_and_class_is_where_it_was_and_takes_the_same_arguments():
    assert all(import_module(module) for module, *_ in RELEASED)
    assert [fault for module, *entries in RELEASED for fault in faults(module, entries)] == []


@pytest.mark.parametrize(
    "statement",
    [
        "from qir.pipelines import hardware, Options, pipeline; hardware.lower",
        "from qir import formats; formats.FORMATS['cqasm']",
        "import qir.core.device, qir; assert qir.core.device.Device is qir.Device",
        "from qir.passes.timing import lower, schedule; lower.Lower, schedule.Schedule",
        "from qir.passes.timing.kernels.serial import start_cycles",
        "from qir.frontends.qasm.library import GATES",
        "from qir.backends.openpulse import emit, readout_frames",
        "from qir.passes.mapping.kernels.embedding import embeddings",
        "from qir.passes.mapping.place import OPENING_GATES, Place",
        "from qir.passes import get_all_passes; assert get_all_passes()['search']().name == 'search'",
    ],
)
def test_an_old_import_works_as_the_first_of_a_process(statement):
    subprocess.run([sys.executable, "-c", statement], check=True)


def test_a_module_that_never_existed_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("qir.pipelines.nothing")


def test_a_pickle_that_names_an_old_module_loads():
    assert pickle.loads(b"cqir.pipelines.options\nOptions\n.") is import_module("qir").Options
