"""Stages for Qiskit's transpiler: `transpile(circuit, backend, layout_method="qir", routing_method="qir")`."""

from __future__ import annotations

from typing import Any

from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import PassManager, PassManagerConfig, Target, TransformationPass, TranspilerError
from qiskit.transpiler.passes import SetLayout
from qiskit.transpiler.preset_passmanagers import common
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin

from qir.core.diagnostics import QirError

_SEEDS = 1 << 63  # Qiskit's have one bit more than ours.


class QirMapping(TransformationPass):  # type: ignore[misc]
    """Optimises, places and routes a circuit, or with `placed` routes one that is on physical qubits already.

    `options` are those of `qir.compile`. On a calibrated target the default objective is fidelity. Without
    `keep_phase` the global phase is arbitrary, and wide circuits may come out shorter.
    """

    def __init__(self, target: Target, placed: bool = False, keep_phase: bool = True, **options: Any) -> None:
        super().__init__()
        self.target = target
        self.placed = placed
        self.keep_phase = keep_phase
        self.options = options

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        # Qiskit loads every installed plug-in, so those who do not use this one should not wait for xDSL.
        from qir.qiskit.mapping import mapped_circuit

        circuit = _circuit_of(dag)
        try:
            mapped = mapped_circuit(circuit, self.target, self.placed, self.keep_phase, self.options)
        except QirError as error:
            raise TranspilerError(str(error)) from error
        if not self.placed:
            self.property_set["layout"] = mapped.layout.initial_layout
            self.property_set["original_qubit_indices"] = mapped.layout.input_qubit_mapping
        final, earlier = mapped.layout.final_layout, self.property_set["final_layout"]
        self.property_set["final_layout"] = final if earlier is None else earlier.compose(final, mapped.qubits)
        return circuit_to_dag(mapped, copy_operations=False)


def _circuit_of(dag: DAGCircuit) -> QuantumCircuit:
    """A variable stands for the bits that it was made from, so a measurement should not overtake the tests of it."""
    if not dag.num_vars:
        return dag_to_circuit(dag, copy_operations=False)
    circuit = dag_to_circuit(dag.copy_empty_like())

    def rank(node: Any) -> str:
        name = getattr(node, "name", None)
        return "" if name is None else f"{name == 'measure':d}{node._node_id:012}"

    for node in dag.topological_op_nodes(key=rank):
        circuit._append(CircuitInstruction(node.op, node.qargs, node.cargs))
    return circuit


class LayoutStage(PassManagerStagePlugin):  # type: ignore[misc]
    """Places and routes in one go, which leaves the routing stage nothing to do. A given layout is kept."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        target = _target(pass_manager_config)
        if pass_manager_config.initial_layout is not None:
            return PassManager(SetLayout(pass_manager_config.initial_layout)) + common.generate_embed_passmanager(
                target
            )
        return PassManager([] if target is None else _mapping(target, pass_manager_config, optimization_level, False))


class RoutingStage(PassManagerStagePlugin):  # type: ignore[misc]
    """Routes from the layout that an earlier stage chose, unless every gate is on an edge already."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        if (target := _target(pass_manager_config)) is None:
            return PassManager()
        routing = _mapping(target, pass_manager_config, optimization_level, True)
        return common.generate_routing_passmanager(routing, target, use_barrier_before_measurement=False)


def _mapping(target: Target, config: PassManagerConfig, level: int | None, placed: bool) -> QirMapping:
    seed, zero = int(config.seed_transpiler or 0) % _SEEDS, config.qubits_initially_zero
    return QirMapping(target, placed, level=2 if level is None else level, seed=seed, initially_zero=zero)


def _target(config: PassManagerConfig) -> Target | None:
    """The target, if it restricts which qubits can interact."""
    if config.coupling_map is None:
        return None
    # Given only a coupling map, Qiskit makes up a target that has no gates on its edges.
    if config.target is not None and any(len(qubits or ()) == 2 for qubits in config.target.qargs or ()):
        return config.target
    return Target.from_configuration(["u", "cx"], coupling_map=config.coupling_map)
