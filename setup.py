"""Installs the top-level folders under the one name `qir`, and compiles every module of a `kernels` package."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

FOLDERS = {"qir": "qir"} | {f"qir.{name}": name for name in ("dialects", "frontends", "passes", "tools")}
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}
# Fused multiply-adds would round differently from one processor to the next, and change the output.
C_FLAGS = [] if os.name == "nt" else ["-O2", "-g0", "-ffp-contract=off"]
# Cython's memoryview runtime is compiled once here, instead of once in each kernel.
RUNTIME = "qir.core.kernels._runtime"
BUILD = Path("build/cython")


def packages() -> dict[str, Path]:
    found = {}
    for root, folder in FOLDERS.items():
        found[root] = Path(folder)
        found |= {f"{root}.{name}": Path(folder, *name.split(".")) for name in find_packages(folder)}
    return found


def gate_declarations() -> bytes:
    """The gates' codes and predicates for the kernels, from the records in this tree."""
    sys.path.insert(0, str(Path(__file__).resolve().parent))
    from qir.core.gates.pxd import declarations

    return declarations().encode()


def _write(target: Path, content: bytes) -> None:
    """Leaves an unchanged file alone, since Cython rebuilds by date."""
    if not target.exists() or target.read_bytes() != content:
        target.write_bytes(content)


def kernels() -> list[Extension]:
    """Cython resolves a `cimport` by folder, so it reads a copy of the kernels that is laid out as installed."""
    extensions = [Extension(RUNTIME, [str(BUILD / "_runtime.c")], extra_compile_args=C_FLAGS)]
    for package, folder in packages().items():
        copy = BUILD.joinpath(*package.split("."))
        copy.mkdir(parents=True, exist_ok=True)
        (copy / "__init__.py").touch()
        if folder.name != "kernels":
            continue
        for path in sorted([*folder.glob("[!_]*.py"), *folder.glob("*.pxd")]):
            target = copy / path.name
            _write(target, path.read_bytes())
            if path.suffix == ".py":
                extensions.append(Extension(f"{package}.{path.stem}", [str(target)], extra_compile_args=C_FLAGS))
    _write(BUILD / "qir/core/kernels/gates.pxd", gate_declarations())
    return cythonize(
        extensions,
        include_path=[str(BUILD)],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=RUNTIME,
        nthreads=os.cpu_count() if os.name == "posix" else 0,
    )


if __name__ == "__main__":
    setup(
        packages=list(packages()),
        package_dir=FOLDERS,
        ext_modules=kernels(),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )
