"""`qir.compile`: from a circuit and a device to a result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

from xdsl.passes import ModulePass

from qir.core.devices.device import Device
from qir.core.devices.loading import exclude, load_device
from qir.core.diagnostics import warn
from qir.core.program import Program
from qir.core.source import Source
from qir.dialects.circuit.validation import validate
from qir.dialects.packing import build_module
from qir.driver import inputs, keywords
from qir.driver.keywords import Passes, Pins, layout_of
from qir.driver.pipelines import Options, pipeline
from qir.driver.runner import Run, is_foreign
from qir.passes.setup.bind import by_name, parameter_names
from qir.passes.setup.set_device import SetDevice
from qir.result import Result

if TYPE_CHECKING:
    from xdsl.universe import Universe

    from qir.batch import Batch

__all__ = ["Compiler", "Progress", "compile", "layout_of"]

Progress = Callable[[int, int, str], None]
"""Is told the number of passes done, the number in all, and the name of the next. In a batch it counts circuits."""
Path = str | os.PathLike[str]


@overload
def compile(circuit: list[Any] | tuple[Any, ...], device: Any = ..., **options: Any) -> Batch: ...
@overload
def compile(circuit: Any, device: Any = ..., **options: Any) -> Result: ...
def compile(
    circuit: Path | Source | Program | Any,
    device: Path | Device | Any = "surface17",
    *,
    language: str | inputs.Frontend | None = None,
    initial_layout: Pins = None,
    passes: Passes | None = None,
    progress: Progress | None = None,
    load: Path | Iterable[Path] = (),
    executor: Any = None,
    **options: Any,
) -> Result | Batch:
    """Compiles a circuit for a device. Bad input raises a `QirError`.

    `circuit` is a path, the text of a program, or a Qiskit circuit; `device` is a name, a file, a `Device`,
    or a Qiskit target or backend. `initial_layout` lists a physical qubit or None for each source qubit, or maps some
    of their numbers or names to physical qubits. `passes` run after `set-device`, in place of those of the level or
    mapper. `load` names files of plug-ins. The other keywords are the fields of `Options`.

    A list of circuits gives a `Batch`. It is compiled on all cores, or on `executor`.
    """
    compiler = Compiler(device, language, initial_layout, passes, load, options)
    if isinstance(circuit, list | tuple):
        from qir.batch import compile_all

        return compile_all(compiler, circuit, executor, progress)
    if executor is not None:
        raise TypeError("an `executor` needs a list of circuits")
    return compiler.compile(circuit, progress)


class Compiler:
    """All of a compilation that does not depend on the circuit."""

    def __init__(
        self,
        device: Any,
        language: str | inputs.Frontend | None,
        pins: Pins,
        passes: Passes | None,
        load: Path | Iterable[Path],
        options: Mapping[str, Any],
    ) -> None:
        self.files = [os.path.abspath(path) for path in ([load] if isinstance(load, str | os.PathLike) else load)]
        if self.files:
            self.universe()
        self.target = getattr(device, "target", device) if is_from_qiskit(device) else None
        if self.target is not None:
            from qir.qiskit import device_from_target

            device = device_from_target(device, best_directions=options.get("objective") == "fidelity")
        device = os.fspath(device) if isinstance(device, os.PathLike) else device
        self.language = inputs.register(language) if isinstance(language, inputs.Frontend) else language
        self.pins = list(pins) if isinstance(pins, Iterator) else pins
        self.passes = None if passes is None else keywords.parsed(passes, self.universe)
        plain = keywords.plain(options, self.universe)
        self.values = plain.pop("bind", None)
        self.options = Options(device, **plain)
        self.device = load_device(device)
        if self.options.dead_qubits or self.options.dead_edges:
            self.device = exclude(self.device, self.options.dead_qubits, self.options.dead_edges)
        keywords.warn_of_ignored(self.options, own_passes=passes is not None)

    def universe(self) -> Universe:
        """The passes and dialects that can be named."""
        from qir.driver.plugins import load

        return load(self.files)

    def read(self, circuit: Any) -> tuple[Source, Program]:
        if is_from_qiskit(circuit):
            from qir.qiskit import from_qiskit

            circuit = from_qiskit(circuit, self.target)
        if isinstance(circuit, Program):
            return Source(circuit.source_name or "<input>", ""), circuit
        if isinstance(circuit, os.PathLike) or (isinstance(circuit, str) and is_path(circuit)):
            circuit = Source.read(os.fspath(circuit))
        elif isinstance(circuit, str):
            circuit = Source.from_text(circuit)
        elif not isinstance(circuit, Source):
            raise TypeError(f"expected a path, a program's text or a Qiskit circuit, not {type(circuit).__name__}")
        universe = self.universe() if self.files else None
        return circuit, inputs.read_circuit(circuit, self.language, self.device, universe)

    def plan(self, program: Program, circuit: Any = None) -> tuple[Options, list[ModulePass]]:
        """The options and the passes for one program, which was read from `circuit`."""
        pins = self.pins
        if is_from_qiskit(circuit):
            from qir.qiskit.layouts import numbered_pins

            pins = numbered_pins(pins, circuit)
        fixed = tuple(name for name in parameter_names(program) if all(name != s.name for s in self.options.sweep))
        values = self.options.bind if self.values in (None, {}) else by_name(fixed, self.values)
        options = replace(self.options, initial_layout=layout_of(pins, program), bind=values)
        return options, pipeline(options, self.passes, program.physical)

    def compile(self, circuit: Any, progress: Progress | None = None) -> Result:
        source, original = self.read(circuit)
        with inputs.located(source):
            options, passes = self.plan(original, circuit)
            _warn_if_compiled(original, options)
            result = self._run(original, source, options, passes, progress)
            # Nothing leaves that the device could not run.
            is_native = self.passes is None and "lower" not in options.replace
            validate(
                result.program, build_module(Program((), (), (), source_name=original.source_name)), native=is_native
            )
            if original.detectors:
                result = _with_distances(result)
        return replace(result, qiskit_circuit=circuit if is_from_qiskit(circuit) else None, qiskit_target=self.target)

    def _run(
        self,
        original: Program,
        source: Source,
        options: Options,
        passes: Sequence[ModulePass],
        progress: Progress | None,
    ) -> Result:
        setup = next(a_pass for a_pass in passes if isinstance(a_pass, SetDevice))
        run = Run(original, self.universe)
        unrounded, unchecked = None, []
        for done, a_pass in enumerate(passes):
            if progress:
                progress(done, len(passes), a_pass.name)
            if a_pass.name == "round-angles":
                unrounded = unrounded or run.program
            run.apply(SetDevice(self.device) if a_pass is setup else a_pass)
            if run.lowered and is_foreign(a_pass):
                unchecked.append(a_pass.name)
        result = Result(run.program, original, source, options, tuple(passes), run.seconds, run.lowered, unrounded)
        return replace(result, pulse_passes=tuple(unchecked)) if unchecked else result


def is_from_qiskit(thing: object) -> bool:
    """Tells without importing Qiskit, which is optional and slow to load."""
    return any(kind.__module__.partition(".")[0] == "qiskit" for kind in type(thing).__mro__)


def is_path(text: str) -> bool:
    """A program has a line break or a semicolon, and the name of a file that is missing rarely does."""
    return "\n" not in text and (";" not in text or os.path.exists(text)) and bool(text)


def _with_distances(result: Result) -> Result:
    from qir.driver.fault_distance import can_measure, distances

    if not can_measure(result.original):
        return result
    found = {name: value for name, value in distances(result.original, result.program).items() if value is not None}
    return replace(result, program=replace(result.program, statistics={**result.program.statistics, **found}))


def _warn_if_compiled(program: Program, options: Options) -> None:
    if program.timed:
        warn(
            "the input's start cycles are dropped, and only its waits are kept; `qir-opt` keeps a schedule",
            program.source_name,
        )
    if program.physical and not options.is_placed:
        warn("the input's qubits are placed anew; `--keep-placement` leaves them where they are", program.source_name)
