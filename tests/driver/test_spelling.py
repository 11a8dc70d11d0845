from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xdsl.passes import ModulePass

from qir import QirError
from qir.driver.spelling import parse, spell


@dataclass(frozen=True)
class Sample(ModulePass):
    name = "sample"

    path: str = ""
    small_angle: float = 0.5
    places: tuple[int, ...] = ()
    flag: bool = False
    limit: int | None = 3

    def apply(self, ctx, op): ...


AVAILABLE = {"sample": lambda: Sample}
samples = st.builds(
    Sample,
    st.text('ab1 .:/\\"{},=é-\n') | st.sampled_from(["true", "12", "1e5", "grid:4x5"]),
    st.floats(allow_nan=False, allow_infinity=False),
    st.lists(st.integers(-2, 99), max_size=3).map(tuple),
    st.booleans(),
    st.none() | st.integers(0, 5),
)


@given(st.lists(samples, max_size=3))
def test_any_options_read_back(passes):
    assert parse(spell(passes), AVAILABLE) == passes


def test_people_may_write_more_freely_than_xdsl():
    text = "sample{path=grid:4x5 small-angle=1e-5 flag}, sample{ path=chips/a.json small_angle=2 }"
    assert parse(text, AVAILABLE) == [Sample("grid:4x5", 1e-5, flag=True), Sample("chips/a.json", 2.0)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sampel", "did you mean `sample`"),
        ("sample{colour=red}", "colour"),
        ("sample{limit=many}", "bad options for `sample`"),
        ("sample{path=a", "cannot read the pipeline"),
        ("sample sample", "cannot read the pipeline"),
    ],
)
def test_a_bad_pipeline_is_explained(text, cause):
    with pytest.raises(QirError, match=cause):
        parse(text, AVAILABLE)
