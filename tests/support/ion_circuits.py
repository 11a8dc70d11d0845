"""Random ion-trap circuits, crowded enough that ions get in each other's way."""

from hypothesis import strategies as st

from qir import ion

_PORTS = st.sampled_from(["0,50", "100,50", "0,0", "50,0", "0,25", "100,100", "37,100"])


@st.composite
def circuits(draw, size):
    """The text of a circuit that fits a block of `size`."""
    entries = ["-,-"] * draw(st.integers(0, size * (size + 1))) + draw(st.lists(_PORTS, min_size=1, max_size=12))
    lines = [f"qubit q{n},0,{entry},{draw(st.just('-,-') | _PORTS)}" for n, entry in enumerate(entries)]
    operands = st.lists(st.integers(0, len(entries) - 1), min_size=1, max_size=2, unique=True)
    lines += [f"g {', '.join(f'q{n}' for n in ions)}" for ions in draw(st.lists(operands, max_size=40))]
    return "\n".join(lines) + "\n"


@st.composite
def mappings(draw, **options):
    size = draw(st.integers(1, 3))
    return ion.map_circuit(draw(circuits(size)), ion.Options(size, **({"effort": 0} | options)))


def replayed(referee, circuit, trace, size):
    """The latency that the referee finds. It raises if the trace breaks a rule."""
    return referee.ions.replay(referee.ions.read_circuit(circuit, size), trace, size)
