"""A control processor that runs the binary. It shares no code with the compiler, and asserts the pipeline's hazards."""

import operator
import re
from collections import Counter

ARITHMETIC = {0x18: operator.or_, 0x19: operator.xor, 0x1A: operator.and_, 0x1E: operator.add, 0x1F: operator.sub}


def bits(word, lowest, count):
    return word >> lowest & (1 << count) - 1


def signed(value, width):
    return value - (value >> width - 1 << width)


class Processor:
    """`events` lists (cycle, gate, qubits), where the first `bs 1` is cycle 0.

    `outcome(qubit, n)` is the result of a qubit's nth measurement, and arrives `readout_cycles` after that starts.
    """

    def __init__(self, qmap, layout, outcome, readout_cycles):
        self.gates = {int(code, 16): gate for gate, code in re.findall(r"\['(\w+)'\] = (\w+)", qmap)}
        self.edges = [(int(a), int(b)) for a, b in re.findall(r": (\d+) , (\d+)", layout)]
        self.outcome, self.readout_cycles = outcome, readout_cycles
        self.r, self.s, self.t = {}, {}, {}
        self.results, self.measured = {}, Counter()
        self.cycle, self.step, self.compared = -1, 0, None
        self.events = []

    def run(self, words):
        counter = 0
        while (word := words[counter]) != 0x10000000:
            self.step += 1
            assert self.step < 10**6
            if word >> 25 == 1:
                assert words[counter + 1 : counter + 3] == [0, 0], "the delay slots must be empty"
                counter += signed(bits(word, 4, 21), 21) if self.taken(word & 15) else 1
                continue
            self.bundle(word) if word >> 31 else self.instruction(word)
            counter += 1
        return sorted(self.events)

    def taken(self, condition):
        if condition == 0:
            return True
        equal, step = self.compared
        assert self.step > step + 1, "the flags have not settled"
        return {2: equal, 3: not equal}[condition]

    def instruction(self, word):
        opcode, rd, rs, rt = word >> 25, bits(word, 20, 5), bits(word, 15, 5), bits(word, 10, 5)
        if opcode in ARITHMETIC:
            self.r[rd] = ARITHMETIC[opcode](self.r[rs], self.r[rt])
        elif opcode == 0x0D:
            self.compared = self.r[rs] == self.r[rt], self.step
        elif opcode == 0x15:
            self.r[rd], arrives, step = self.results[word & 7]
            assert self.cycle >= arrives and self.step > step + 2, "the result is fetched too soon"
        elif opcode == 0x16:
            self.r[rd] = signed(bits(word, 0, 20), 20)
        elif opcode == 0x20:
            self.s[rd] = [(qubit,) for qubit in range(17) if word >> qubit & 1]
        elif opcode == 0x28:
            self.t.setdefault(bits(word, 19, 6), {})[bits(word, 17, 2)] = bits(word, 0, 16)
        elif opcode == 0x30:
            self.cycle += bits(word, 0, 20)
        else:
            assert word == 0

    def bundle(self, word):
        self.cycle += word & 7
        for slot in (bits(word, 3, 14), bits(word, 17, 14)):
            gate, register = self.gates[slot >> 6], slot & 63
            if gate == "cz":
                mask = sum(self.t[register][third] << 16 * third for third in range(3))
                targets = [tuple(sorted(edge)) for bit, edge in enumerate(self.edges) if mask >> bit & 1]
            else:
                targets = self.s[register] if slot else []
            self.events += [(self.cycle, gate, qubits) for qubits in targets]
            for (qubit,) in targets if gate == "measz" else ():
                result = self.outcome(qubit, self.measured[qubit])
                self.results[qubit] = result, self.cycle + self.readout_cycles, self.step
                self.measured[qubit] += 1
