"""Circuits and devices from and to Qiskit, which the `qiskit` extra installs."""

from qir.qiskit.from_circuit import from_qiskit
from qir.qiskit.target import device_from_target
from qir.qiskit.to_circuit import to_qiskit

__all__ = ["device_from_target", "from_qiskit", "to_qiskit"]
