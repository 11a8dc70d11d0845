"""Circuits and devices from and to Qiskit, which the `qiskit` extra installs."""

from qir.qiskit.reading import from_qiskit
from qir.qiskit.target import device_from_target
from qir.qiskit.writing import to_qiskit

__all__ = ["device_from_target", "from_qiskit", "to_qiskit"]
