import pytest

from qir.bench.published import read_table
from qir.core.diagnostics import QirError


@pytest.fixture
def table(tmp_path):
    def read(text, **options):
        (tmp_path / "table.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_table(tmp_path / "table.csv", **options)

    return read


@pytest.mark.parametrize(
    ("name", "rows", "circuit", "device", "method", "metric", "figure"),
    [
        ("ctqr", 51, "ham3_102", "surface17", "ctqr", "latency_cycles", 56),
        ("qmap", 51, "ham3_102", "surface17", "trivial", "latency_cycles", 79),
        ("qmap", 51, "ham3_102", "surface17", "O2", "two_qubit_gates", 17),
        ("qiskit_surface17", 73, "adder_n10", "surface17", "O2", "latency_cycles", 269),
        ("sipf", None, "3_17_13", "aspen4", "sipf", "gates", 81),
        ("sipf", None, "3_17_13", "aspen4", "O2", "gates", 57),
        ("datta", None, "3_17_14", "q65", "datta", "two_qubit_gates", 15 + 9),
    ],
)
def test_the_papers_tables_are_read_by_their_columns(
    shared, table, name, rows, circuit, device, method, metric, figure
):
    read = table((shared / "tables" / f"{name}.csv").read_bytes())
    assert read.figure(circuit, device, method, metric) == figure
    assert rows in (None, len(read.rows))
    assert read.conventions.fixed_angles == (name == "qmap")


def test_a_table_as_a_spreadsheet_saves_it(table):
    read = table("\ufeffResults, 2024\r\nCircuit; Device;Mine Depth;\r\n;;;\r\nçà;qx5; 12 ;\r\n")
    assert read.figure("çà", "qx5", "anything", "depth") == 12


def test_excluded_rows_bounds_and_added_gates_give_no_figure(table):
    read = table("circuit,a_seconds,a_added_gates,a_depth,excluded\nx,<0.001,5,7,\ny,1,1,1,outlier\n")
    assert [(row.circuit, row.figures) for row in read.rows] == [("x", {("a", "depth"): 7})]


def test_a_method_meets_its_own_columns_unless_told_otherwise(table):
    text = "circuit,a_depth,b_depth\nx,1,2\n"
    assert [table(text).figure("x", "qx5", method, "depth") for method in "abc"] == [1, 2, 2]
    assert table(text, against="a").figure("x", "qx5", "b", "depth") == 1
    with pytest.raises(QirError, match="no figures by `c`, only by a, b"):
        table(text, against="c")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "table.csv:1:1: error: the table needs a line that names the columns"),
        ("circuit,colour\nx,red\n", "no column holds a figure"),
        ("circuit,depth,depth\nx,1,2\n", "two columns are named `depth`"),
        ("circuit,depth\n", "no row with a figure"),
        ("circuit,depth\nx,1\ny\n", "table.csv:3:1: error: this row has 1 cells"),
        ("circuit,depth\nx,nan\n", "table.csv:2:1: error: `depth` is `nan`"),
        ('circuit,depth\nx,"1,234"\n', "`depth` is `1,234`"),
        ("circuit,depth\nx,1\nx,2\n", "table.csv:3:1: error: an earlier row already gives `x`"),
        ('circuit,depth\n"x,1\n', "this is not CSV"),
    ],
)
def test_a_bad_table_gets_a_located_error(table, text, message):
    with pytest.raises(QirError) as raised:
        table(text)
    assert message in str(raised.value)
