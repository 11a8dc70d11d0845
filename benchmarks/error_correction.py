"""Compiles surface-code memories, and has the referee find their fault distance. Also counts the cycles of a round."""

import argparse
import sys
import time
from importlib import import_module
from itertools import product
from pathlib import Path

import qir

SHARED = Path(__file__).resolve().parents[2] / "shared"
CHIPS = (("surface17", 3), ("surface:5", 5), ("grid:7x7:prx=2,cz=4,measure=30,reset=40", 3))
FEW_ROUNDS, MORE_ROUNDS = 4, 10


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=SHARED)
    parser.add_argument("--levels", type=int, nargs="+", default=[0, 1, 2, 3])
    args = parser.parse_args()
    sys.path.insert(0, str(args.shared / "referee"))
    qec, lost = import_module("qec"), 0
    for level in args.levels:
        for device, distance in CHIPS:
            found = []
            for basis, reset, spell in product("xz", (True, False), (str, qec.as_openqasm)):
                source = qec.memory(distance, 3, basis, reset)
                result = qir.compile(spell(source), device, level=level)
                result.verify().require()
                found.append(qec.fault_distance(qec.noisy(result.emit("qasm3"), source)))
            lost += min(found) < distance
            print(f"-O{level} {device}: distance {distance} comes out as {found}", flush=True)
        for basis in "xz":
            start = time.process_time()
            few, more = (
                qir.compile(str(qec.memory(3, rounds, basis, reset=False)), level=level).report["latency_cycles"]
                for rounds in (FEW_ROUNDS, MORE_ROUNDS)
            )
            cycles, seconds = (more - few) / (MORE_ROUNDS - FEW_ROUNDS), (time.process_time() - start) / 2
            print(f"-O{level} surface17, {basis} basis: {cycles:.1f} cycles a round, {more} in all, {seconds:.2f} s")
    return lost


if __name__ == "__main__":
    sys.exit(main())
