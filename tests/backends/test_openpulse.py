"""Parses the output with `openpulse`, plays it, and compares each port's timing with the schedule's."""

import cmath
import json
import math
import operator
from collections import Counter, defaultdict
from dataclasses import replace

import openpulse
import pytest
from openpulse import ast
from qblox_bench import chip
from timed_programs import NAMES, expected_events, lowered, outcomes, random_program, timed

import qir
from qir.core.devices.loading import device_to_json, load_device
from qir.core.expressions import Apply
from qir.core.gates import Gate
from qir.core.program import Register
from qir.core.table import GateTable, Operation
from qir.driver import hardware

pytestmark = pytest.mark.filterwarnings("ignore:.*placeholder")

OPERATORS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "&&": lambda a, b: a and b, "||": lambda a, b: a or b, "^": operator.xor, "*": operator.mul, "+": operator.add,
    "!": operator.not_, "-": operator.neg, "/": operator.truediv,
}  # fmt: skip


class Player:
    """`plays` lists, for each frame, the start and length in ns, the shape and the amplitude of what it plays.

    As the specification says, only a `defcal` may play, and it starts when its qubits and its frames are all free.
    """

    def __init__(self, text, outcome=None, **inputs):
        self.outcome, self.values = outcome, inputs
        self.frames, self.waveforms, self.defcals = {}, {}, {}
        self.clocks, self.frame_clocks, self.phases = Counter(), Counter(), Counter()
        self.bits, self.captured, self.plays = Counter(), Counter(), defaultdict(list)
        self.run(openpulse.parse(text).statements)

    def run(self, statements):
        for s in statements:
            if isinstance(s, ast.CalibrationStatement):
                self.run(s.body)
            elif isinstance(s, ast.CalibrationDefinition):
                assert self.defcals.setdefault((s.name.name, *(qubit.name for qubit in s.qubits)), s) is s
            elif isinstance(s, ast.QuantumMeasurementStatement):
                self.bits[s.target.indices[0][0].value] = self.call("measure", [s.measure.qubit])
            elif isinstance(s, ast.QuantumReset):
                self.call("reset", [s.qubits])
            elif isinstance(s, ast.QuantumGate):
                self.call(s.name.name, s.qubits, s.arguments)
            elif isinstance(s, ast.ClassicalDeclaration) and isinstance(s.type, ast.FrameType):
                port, hertz, _ = s.init_expression.arguments
                self.frames[s.identifier.name] = port.name, hertz.value
            elif isinstance(s, ast.ClassicalDeclaration) and isinstance(s.type, ast.WaveformType):
                self.waveforms[s.identifier.name] = self.waveform(s.init_expression)
            elif isinstance(s, ast.ClassicalDeclaration) and s.init_expression:
                self.values[s.identifier.name] = self.value(s.init_expression)
            elif isinstance(s, ast.DelayInstruction | ast.QuantumBarrier):
                end = max(self.clocks[qubit.name] for qubit in s.qubits)
                for qubit in s.qubits:
                    self.clocks[qubit.name] = end + (self.value(s.duration) if hasattr(s, "duration") else 0)
            elif isinstance(s, ast.BranchingStatement):
                self.run(s.if_block if self.value(s.condition) else s.else_block)
            elif isinstance(s, ast.ForInLoop):
                for index in range(s.set_declaration.start.value, s.set_declaration.end.value + 1):
                    self.values[s.identifier.name] = index
                    self.run(s.block)
            elif isinstance(s, ast.WhileLoop):
                while self.value(s.while_condition):
                    self.run(s.block)
            else:
                assert not isinstance(s, ast.ExpressionStatement)

    def waveform(self, e):
        if isinstance(e, ast.Identifier):
            return self.waveforms[e.name]
        if isinstance(e, ast.ArrayLiteral):
            return len(e.values), "samples", tuple(map(self.value, e.values))
        return e.arguments[1].value, e.name.name, self.value(e.arguments[0])

    def call(self, gate, qubits, arguments=()):
        qubits = [qubit.name for qubit in qubits]
        defcal = self.defcals[gate, *qubits]
        self.values |= {
            formal.name.name: self.value(given) for formal, given in zip(defcal.arguments, arguments, strict=True)
        }
        calls = [(s.expression.name.name, *s.expression.arguments) for s in defcal.body]
        start = end = max(*(self.clocks[q] for q in qubits), *(self.frame_clocks[frame.name] for _, frame, _ in calls))
        for function, frame, operand in calls:
            assert frame.name in self.frames
            if function == "shift_phase":
                self.phases[frame.name] += self.value(operand)
                continue
            length, shape, amplitude = self.waveform(operand)
            turned = amplitude * cmath.exp(1j * self.phases[frame.name]) if self.phases[frame.name] else amplitude
            self.plays[frame.name].append((start, length, shape, turned))
            end = self.frame_clocks[frame.name] = start + length
        for qubit in qubits:
            self.clocks[qubit] = end
        if gate == "measure":
            self.captured[qubit] += 1
            return self.outcome(int(qubit[1:]), self.captured[qubit] - 1)

    def value(self, e):
        if isinstance(e, ast.BinaryExpression):
            return OPERATORS[e.op.name](self.value(e.lhs), self.value(e.rhs))
        if isinstance(e, ast.UnaryExpression):
            return OPERATORS[e.op.name](self.value(e.expression))
        if isinstance(e, ast.IndexExpression):
            return self.bits[e.index[0].value]
        if isinstance(e, ast.Identifier):
            return self.values.get(e.name, sum(bit << place for place, bit in self.bits.items()))
        return e.value * 1j if isinstance(e, ast.ImaginaryLiteral) else e.value


def expected_plays(events, device):
    """What each frame must play for the events of a schedule, with parking as the cycles that it covers."""
    plays, parked = defaultdict(set), set()
    group = {qubit: number for number, qubits in enumerate(device.frequency_groups) for qubit in qubits}
    degrees = {name: value for value, name in NAMES.items()}
    for cycle, gate, qubits in events:
        qubit = min(qubits, key=group.get)
        if gate == "cz":
            plays[f"flux{qubit}"].add((20 * cycle, 40, "gaussian_square", 0.4))
            rivals = [q for q in device.neighbours[qubit] if q not in qubits and group[q] == group[sum(qubits) - qubit]]
            parked |= {(f"flux{rival}", cycle + offset) for rival in rivals for offset in (0, 1)}
        elif gate == "prepz":
            plays[f"flux{qubit}"].add((20 * cycle, 620, "constant", 0.8))
        elif gate == "measz":
            for role in ("probe", "capture"):
                plays[f"{role}{qubit}"].add((20 * cycle, 300, "constant", 0.1))
        else:
            amplitude = round(0.5 * degrees[gate[1:]] / 180, 15) * (1 if gate[0] == "x" else 1j)
            plays[f"drive{group[qubit]}"].add((20 * cycle, 20, "drag", amplitude))
            plays[f"switch{qubit}"].add((20 * cycle, 20, "constant", 1))
    return plays, parked


def actual_plays(player):
    plays, parked = defaultdict(set), set()
    for frame, entries in player.plays.items():
        for start, length, shape, amplitude in entries:
            if (shape, amplitude) == ("gaussian_square", 0.2):
                parked |= {(frame[:-6], cycle) for cycle in range(int(start) // 20, int(start + length) // 20)}
            else:
                plays[frame[:-6]].add((start, length, shape, amplitude))
    return plays, parked


def text_of(program, shots=None):
    return hardware.emit(lowered(program, "openpulse", shots), "openpulse")


@pytest.mark.parametrize("device", ["surface7", "surface17"])
@pytest.mark.parametrize("seed", range(6))
def test_each_channel_keeps_the_schedule(seed, device):
    program = random_program(seed, device, width=6)
    events, end = expected_events(program, outcomes(seed))
    player = Player(text_of(program), outcomes(seed))
    assert actual_plays(player) == expected_plays(events, program.device)
    assert set(player.clocks.values()) <= {20 * end}


def test_shots_repeat_after_a_reset():
    player = Player(text_of(timed("surface7", GateTable.of([Operation(Gate.RX, (3,), (math.pi,))])), shots=3))
    assert [start for start, *_ in player.plays["drive1_frame"]] == [620, 1260, 1900]


def test_waveforms_and_frequencies_come_from_the_device_file(tmp_path):
    control = {"drive_ghz": [6.7, 6.0, 4.9], "readout_ghz": [7.1] * 3 + [7.33] * 4, "drive_amplitude": 0.3}
    (tmp_path / "chip.json").write_text(
        json.dumps({**json.loads(device_to_json(load_device("surface7"))), "control": control})
    )
    operations = [Operation(Gate.RY, (5,), (-math.pi / 2,)), Operation(Gate.MEASURE, (4,))]
    player = Player(text_of(timed(tmp_path / "chip.json", GateTable.of(operations))), outcomes(0))
    assert player.frames["drive2_frame"] == ("drive2", 4.9e9)
    assert player.frames["capture4_frame"] == ("acquire1", 7.33e9)
    assert player.plays["drive2_frame"] == [(0, 20, "drag", -0.15j)]


def test_a_parameter_scales_the_amplitude_and_names_that_are_taken_change():
    program = timed("surface7", GateTable.of([Operation(Gate.RX_SYM, (0,), (-2.0,))]))
    program = replace(program, expressions=(Apply("+", ("port", 1.0)),), bit_registers=(Register("drive0", 1),))
    text = text_of(program)
    assert "bit[1] drive0_;" in text
    assert Player(text, port_=0.5).plays["drive0_frame"][0][3] == pytest.approx(0.5 * -3 / math.pi)


def test_own_lines_couplers_virtual_z_and_sweeps(tmp_path):
    control = {"edges": [{"edge": [0, 1], "cz_samples": [0.5, -0.5], "cz_phases": [0.25, 0]}]}
    body = "sx q[0]; delay[gap] q[0]; rz(phi) q[0]; cz q[0], q[1]; barrier q; sx q[0]; barrier q;"
    text = f'OPENQASM 3.0; include "stdgates.inc"; input duration gap; input float phi; qubit[2] q; {body}'
    sweep = {"gap": (0, 100, 2), "phi": (1, 2, 2)}
    output = qir.compile(text, chip(tmp_path, control), emit="openpulse", keep_placement=True, sweep=sweep).emit()
    player = Player(output)
    assert "input" not in output
    assert {play[1:] for play in player.plays["coupler0_1_frame"]} == {(40, "samples", (0.5, -0.5, *[0] * 38))}
    plays = player.plays["drive0_frame"]
    for (gap, phi), one, other in zip([(0, 1), (0, 2), (100, 1), (100, 2)], plays[::2], plays[1::2], strict=True):
        assert other[0] - one[0] == 20 + gap + 40
        assert other[3] / one[3] == pytest.approx(cmath.exp(-1j * (phi + 0.25)))


def test_a_switch_passes_each_qubit_its_own_amplitude(tmp_path):
    control = {"qubits": [{"qubit": 2, "drive_amplitude": 0.8}]}
    (tmp_path / "chip.json").write_text(
        json.dumps({**json.loads(device_to_json(load_device("surface7"))), "control": control})
    )
    table = GateTable.of([Operation(Gate.RX, (qubit,), (math.pi,)) for qubit in (2, 3)])
    plays = Player(text_of(timed(tmp_path / "chip.json", table))).plays
    assert [plays[f"{port}_frame"][0][3] for port in ("drive1", "switch2", "switch3")] == [0.8, 1, 0.625]
