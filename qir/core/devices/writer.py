"""Writes a device file that reads back as the same device."""

from __future__ import annotations

import json
from typing import Any

from qir.core.devices.device import Alignment, CzRule, Device, EdgeCalibration, QubitCalibration, Site


def device_to_json(device: Device, compact: bool = False) -> str:
    """One key to a line, or with `compact` all on one line without spaces."""
    calibration = {"qubits": _records(device.qubit_calibration), "edges": _records(device.edge_calibration)}
    optional = {
        "xy": device.xy,
        "dead_qubits": device.dead_qubits,
        "cut_off_qubits": device.cut_off_qubits,
        "dead_edges": device.dead_edges,
        "edge_numbers": device.edge_numbers,
        "gates": device.gates,
        "angle_bounds": dict(sorted(device.angle_bounds.items())),
        "parametric_gates": device.parametric_gates,
        "frequency_groups": device.frequency_groups,
        "feedlines": device.feedlines,
        "cycle_ns": device.cycle_ns,
        "cycles": dict(sorted(device.cycles.items())),
        "preset_degrees": device.preset_degrees,
        "alignment": device.alignment._asdict() if device.alignment != Alignment() else None,
        "sites": [_site(site) for site in device.sites],
        "cz_rules": _records(device.cz_rules),
        "crosstalk": device.crosstalk,
        "holds": dict(sorted(device.holds.items())),
        "calibration": calibration if any(calibration.values()) else None,
        "control": device.control.as_data(),
        "source": device.source,
    }
    edges = device.edges + device.dead_edges
    members = {"name": device.name, "qubits": device.qubits, "directed": device.directed, "edges": edges}
    members |= {key: value for key, value in optional.items() if value}
    if compact:
        return json.dumps(members, separators=(",", ":"))
    return "{\n" + ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in members.items()) + "\n}\n"


def _site(site: Site) -> dict[str, Any]:
    members = {"qubits": site.qubits, "gates": site.gates, "cycles": dict(sorted(site.cycles.items())) or None}
    return {key: value for key, value in members.items() if value is not None}


def _records(records: tuple[CzRule | QubitCalibration | EdgeCalibration, ...]) -> list[dict[str, Any]]:
    return [{key: value for key, value in record._asdict().items() if value is not None} for record in records]
