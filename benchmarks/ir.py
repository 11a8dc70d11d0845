"""Times patterns and textual IR as whole processes of `qir-opt`, beside another build of it if one is given.

usage: python benchmarks/ir.py CIRCUIT [OTHER_QIR_OPT]
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

PLUGIN = Path(__file__).resolve().parents[1] / "examples/plugins/qir-hadamards/qir_hadamards.py"


def cpu_seconds(*command: str | Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    circuit, *others = sys.argv[1:]
    ours = Path(sys.executable).with_name("qir-opt")
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "circuit.mlir")
        subprocess.run([ours, circuit, "-o", text], check=True)
        pattern = [circuit, "--load", PLUGIN, "-p", "fold-hadamards"]
        cases: dict[str, list[str | Path]] = {
            "A pattern, to OpenQASM": [*pattern, "-t", "qasm2"],
            "A pattern, to IR": [*pattern],
            "`canonicalize`, to OpenQASM": [circuit, "-p", "canonicalize", "-t", "qasm2"],
            "Reading IR, to OpenQASM": [text, "-t", "qasm2"],
            "Reading and printing IR": [text],
        }
        print("| Case | CPU (s) | Other (s) | Ratio |\n|---|---|---|---|")
        for case, arguments in cases.items():
            seconds = cpu_seconds(ours, *arguments)
            beside = [cpu_seconds(other, *arguments) for other in others[:1]]
            rest = "".join(f"{other:.1f} | {seconds / other:.2f}" for other in beside) or "|"
            print(f"| {case} | {seconds:.1f} | {rest} |", flush=True)


if __name__ == "__main__":
    main()
