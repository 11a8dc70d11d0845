"""Parses the output with `openpulse`, plays it, and compares each port's timing with the schedule's."""

import json
import math
import operator
from collections import Counter, defaultdict
from dataclasses import replace

import openpulse
import pytest
from openpulse import ast
from timed_programs import NAMES, expected_events, lowered, outcomes, random_program, timed

from qir.core.devices.loading import device_to_json, load_device
from qir.core.expressions import Apply
from qir.core.gates import Gate
from qir.core.program import Register
from qir.core.table import GateTable, Operation
from qir.driver import hardware

OPERATORS = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "&&": lambda a, b: a and b, "||": lambda a, b: a or b, "^": operator.xor, "*": operator.mul, "+": operator.add,
    "!": operator.not_, "-": operator.neg,
}  # fmt: skip


class Player:
    """`plays` lists, for each frame, the start and length in ns, the shape and the amplitude of what it plays."""

    def __init__(self, text, outcome=None, **inputs):
        self.outcome, self.values = outcome, inputs
        self.frames, self.waveforms, self.measures, self.clocks = {}, {}, {}, Counter()
        self.bits, self.captured, self.plays = Counter(), Counter(), defaultdict(list)
        self.run(openpulse.parse(text).statements)

    def run(self, statements):
        for s in statements:
            if isinstance(s, ast.CalibrationStatement):
                self.run(s.body)
            elif isinstance(s, ast.CalibrationDefinition):
                self.measures[s.qubits[0].name] = s.body
            elif isinstance(s, ast.QuantumMeasurementStatement):
                probe, capture = self.measures[s.measure.qubit.name]
                self.play(probe.expression)
                self.bits[s.target.indices[0][0].value] = self.value(capture.expression)
            elif isinstance(s, ast.ClassicalDeclaration) and isinstance(s.type, ast.FrameType):
                port, hertz, _ = s.init_expression.arguments
                self.frames[s.identifier.name] = port.name, hertz.value
            elif isinstance(s, ast.ClassicalDeclaration) and isinstance(s.type, ast.WaveformType):
                amplitude, length, *_ = s.init_expression.arguments
                self.waveforms[s.identifier.name] = length.value, s.init_expression.name.name, self.value(amplitude)
            elif isinstance(s, ast.DelayInstruction | ast.QuantumBarrier):
                frames = [frame.name for frame in s.qubits]
                end = max(self.clocks[frame] for frame in frames) + (s.duration.value if hasattr(s, "duration") else 0)
                self.clocks |= Counter(dict.fromkeys(frames, end))
            elif isinstance(s, ast.ExpressionStatement):
                self.play(s.expression)
            elif isinstance(s, ast.BranchingStatement):
                self.run(s.if_block if self.value(s.condition) else s.else_block)
            elif isinstance(s, ast.ForInLoop):
                for _ in range(s.set_declaration.start.value, s.set_declaration.end.value + 1):
                    self.run(s.block)
            elif isinstance(s, ast.WhileLoop):
                while self.value(s.while_condition):
                    self.run(s.block)

    def play(self, call):
        frame, waveform = (argument.name for argument in call.arguments)
        assert frame in self.frames
        self.plays[frame].append((self.clocks[frame], *self.waveforms[waveform]))
        self.clocks[frame] += self.waveforms[waveform][0]
        return frame

    def value(self, e):
        if isinstance(e, ast.FunctionCall):
            qubit = int(self.play(e).removeprefix("capture").removesuffix("_frame"))
            self.captured[qubit] += 1
            return self.outcome(qubit, self.captured[qubit] - 1)
        if isinstance(e, ast.BinaryExpression):
            return OPERATORS[e.op.name](self.value(e.lhs), self.value(e.rhs))
        if isinstance(e, ast.UnaryExpression):
            return OPERATORS[e.op.name](self.value(e.expression))
        if isinstance(e, ast.IndexExpression):
            return self.bits[e.index[0].value]
        if isinstance(e, ast.Identifier):
            return self.values.get(e.name, sum(bit << place for place, bit in self.bits.items()))
        return e.value * 1j if isinstance(e, ast.ImaginaryLiteral) else e.value


def expected_plays(events, chip):
    """What each frame must play for the events of a schedule, with parking as the cycles that it covers."""
    plays, parked = defaultdict(set), set()
    group = {qubit: number for number, qubits in enumerate(chip.frequency_groups) for qubit in qubits}
    degrees = {name: value for value, name in NAMES.items()}
    for cycle, gate, qubits in events:
        qubit = min(qubits, key=group.get)
        if gate == "cz":
            plays[f"flux{qubit}"].add((20 * cycle, 40, "gaussian_square", 0.4))
            rivals = [q for q in chip.neighbours[qubit] if q not in qubits and group[q] == group[sum(qubits) - qubit]]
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
