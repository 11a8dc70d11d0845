"""Times the OpenQASM frontends and backends on generated circuits. Each case runs in a process of its own.

usage: python benchmarks/reading.py [GATES]
"""

import random
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from qir.core.source import Source
from qir.frontends import read

STATEMENTS: dict[str, Callable[[random.Random], str]] = {
    "few distinct gates": lambda chance: f"{chance.choice(['h', 't', 'x'])} q[{chance.randrange(16)}];",
    "all angles distinct": lambda chance: f"rz({chance.uniform(-3, 3)}) q[{chance.randrange(100)}];",
    "CNOTs on 1,000 qubits": lambda chance: "cx q[{}], q[{}];".format(*chance.sample(range(1000), 2)),
}


def measure(case: str, version: int, gates: int) -> str:
    chance = random.Random(0)
    head = f'OPENQASM {version}.0;\ninclude "qelib1.inc";\nqreg q[1000];\n'
    source = Source.from_text(head + "\n".join(STATEMENTS[case](chance) for _ in range(gates)))
    started = time.process_time()
    program = read(source)
    was_read = time.process_time()
    import_module(f"qir.backends.qasm{version}").emit(program)
    written = time.process_time()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return f"| {case} | {version} | {was_read - started:.1f} | {written - was_read:.1f} | {megabytes} |"


def main() -> None:
    gates = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    print("| Circuit | Version | Read (s) | Write (s) | Peak (MB) |\n|---|---|---|---|---|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for case in STATEMENTS:
            for version in (2, 3):
                print(pool.submit(measure, case, version, gates).result(), flush=True)


if __name__ == "__main__":
    main()
