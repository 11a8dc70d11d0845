"""Seeded faults in the yardstick's output, judged by both the referee and qir-verify."""

import json
import random

import qir
from qir.core.source import Source
from qir.frontends import read
from qir.verification import verify_text


def mutate(operations, report, draw):
    operations, report, row = list(operations), json.loads(json.dumps(report)), draw.randrange(len(operations))
    match draw.choice(["drop", "angle", "start", "layout"]):
        case "drop":
            del operations[row]
        case "angle":
            turned = operations[row].radians + draw.choice([1, 0.1, 0.01, 0.001])
            operations[row] = operations[row]._replace(radians=turned)
        case "start":
            operations[row] = operations[row]._replace(start=max(operations[row].start + draw.choice([-2, -1, 1]), 0))
        case "layout":
            layout = report[draw.choice(["initial_layout", "final_layout"])]
            a, b = draw.sample([qubit for qubit, place in enumerate(layout) if place is not None], 2)
            layout[a], layout[b] = layout[b], layout[a]
    return operations, report


def judge(referee, path, device_file, scratch_file, count):
    """Our verdict on the right output, and for each mutant whether the referee rejects it, with our verdict."""
    chip, device = json.loads(device_file.read_text()), qir.load_device(device_file)
    source, draw = read(Source.read(path)), random.Random(path.stem)
    right = referee.yardstick.compile_with_qiskit(path, chip)

    def ours(operations, report):
        scratch_file.write_text(referee.yardstick.text(operations, device.qubits))
        return verify_text(source, Source.read(scratch_file), device, report)

    def both(operations, report):
        verdict = ours(operations, report)
        try:
            referee.check.check(path, scratch_file, report, chip)
        except referee.check.Fault:
            return True, verdict
        return False, verdict

    return ours(*right), [both(*mutate(*right, draw)) for _ in range(count)]
