"""Runs an oracle whose packages would clash with ours, in an environment that uv makes for it."""

import json
import shutil
import subprocess

import pytest


def ask(packages, script, texts, *arguments):
    """What `script` prints as JSON, when it reads `texts` as JSON."""
    if not shutil.which("uv"):
        pytest.skip(f"uv is needed to install {', '.join(packages)}")
    command = ["uv", "run", "-q", "--isolated", "--no-project", "--python", "3.11"]
    command += [*(word for package in packages for word in ("--with", package)), "python", "-c", script, *arguments]
    run = subprocess.run(command, input=json.dumps(list(texts)), capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stderr[-2000:]
    return json.loads(run.stdout)
