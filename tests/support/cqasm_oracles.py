"""libqasm and the QX simulator as oracles. Their releases for cQASM 1 and 3 clash, so uv gives each its own home."""

from isolated import ask

PACKAGES = {1: ("libqasm==0.5.2", "qxelarator==0.5.5"), 3: ("libqasm==1.6.0", "qxelarator==0.11.0")}

SCRIPT = """
import json, os, re, sys, tempfile
import qxelarator

def run_1(text):
    import cqasm.v1x
    verdict = cqasm.v1x.Analyzer("1.2").analyze_string(text)
    if isinstance(verdict, list):
        return {"errors": verdict}
    if not text.startswith("version 1.0"):
        return {}
    with tempfile.NamedTemporaryFile("w", suffix=".cq") as file:
        file.write(text)
        file.flush()
        qx = qxelarator.QX()
        qx.set(file.name)
        qx.execute()
    terms = re.findall(r"(\\S+) \\+ +(\\S+) \\* i \\|(\\d+)>", qx.get_state())
    bits = [int(qx.get_measurement_outcome(n)) for n in range(len(terms[0][2]))]
    return {"state": {label: [float(x), float(y)] for x, y, label in terms}, "bits": bits}

def run_3(text):
    import cqasm.v3x
    verdict = cqasm.v3x.Analyzer().analyze_string(text)
    if isinstance(verdict, list):
        return {"errors": verdict}
    state = qxelarator.execute_string(text).state
    return {"state": {label: [z.real, z.imag] for label, z in state.items()}}

answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
json.dump([(run_1 if sys.argv[1] == "1" else run_3)(text) for text in json.load(sys.stdin)], answers)
answers.close()
"""


def consult(version, texts):
    """For each text its "errors", or else what QX leaves: the "state" by label, and in cQASM 1.0 the "bits"."""
    return ask(PACKAGES[version], SCRIPT, texts, str(version))
