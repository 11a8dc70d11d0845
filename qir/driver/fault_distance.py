"""The fewest faults that flip an observable and no detector, as Stim finds it."""

from __future__ import annotations

from importlib.util import find_spec

from qir.backends.stim import emit
from qir.backends.stim.noise import uniform
from qir.core.diagnostics import QirError, warn
from qir.core.program import Program

PERIOD = 12
"""A longer loop is cut to between one and two of these. A colour code repeats after 3 rounds, and a honeycomb code
after 6. A chain of faults that needs more rounds is longer than the codes that chips hold."""
SEARCHED_DETECTORS = 130
"""Up to this size, faults that flip up to four detectors count. Beyond it, those that flip one or two."""


def has_observables(program: Program) -> bool:
    return program.detectors is not None and any(entry.kind == "observable" for entry in program.detectors.record)


def can_measure(program: Program) -> bool:
    return has_observables(program) and find_spec("stim") is not None


def fault_distance(program: Program) -> int | None:
    """With a fault after every operation. None if Stim finds no such chain, or a detector is random."""
    import stim

    try:
        circuit = stim.Circuit(emit(program, uniform(1e-3), PERIOD))
    except QirError:  # A pass has left the Clifford gates.
        return None
    try:
        if circuit.num_detectors > SEARCHED_DETECTORS:
            return len(circuit.detector_error_model().shortest_graphlike_error())
        return len(
            circuit.search_for_undetectable_logical_errors(
                dont_explore_detection_event_sets_with_size_above=4,
                dont_explore_edges_with_degree_above=4,
                dont_explore_edges_increasing_symptom_degree=True,
                canonicalize_circuit_errors=True,
            )
        )
    except ValueError:
        return None


def distances(source: Program, compiled: Program) -> dict[str, int | None]:
    """The report's two figures, with a warning if the second is the lower."""
    before, after = fault_distance(source), fault_distance(compiled)
    if before is not None and after is not None and after < before:
        swaps = "; routing has added SWAPs, so choose a device that holds the code" * bool(
            compiled.statistics.get("swaps")
        )
        warn(f"the fault distance falls from {before} to {after}{swaps}", source.source_name)
    elif before is None or after is None:
        which = "source" if before is None else "output"
        cause = "it is not a Clifford circuit, a detector is random, or Stim finds no chain of faults"
        warn(f"the report has no fault distance of the {which}: {cause}", source.source_name)
    return {"source_fault_distance": before, "fault_distance": after}
