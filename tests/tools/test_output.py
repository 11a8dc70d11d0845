import os
import stat

import pytest

from qir import QirError
from qir.tools.output import check_destinations, write_outputs


def test_files_and_standard_output_are_written_as_utf8(tmp_path, capfd):
    write_outputs({tmp_path / "a": "θ\n", tmp_path / "b": b"\x00\xff", None: "shown"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": "θ\n".encode(), "b": b"\x00\xff"}
    assert capfd.readouterr().out == "shown"


def test_a_replaced_file_keeps_its_mode_and_its_link(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.write_text("old")
    file.chmod(0o640)
    link.symlink_to(file)
    write_outputs({link: "new"})
    assert (link.is_symlink(), file.read_text(), stat.S_IMODE(file.stat().st_mode)) == (True, "new", 0o640)


@pytest.mark.parametrize(
    ("second", "cause"),
    [("missing/b", "folder does not exist"), (".", "it is a folder"), ("./a", "another output"), ("b" * 300, "long")],
)
def test_one_bad_output_leaves_all_the_others_alone(tmp_path, second, cause):
    (tmp_path / "a").write_text("old")
    with pytest.raises(QirError, match=cause):
        write_outputs({str(tmp_path / "a"): "new", f"{tmp_path}/{second}": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_a_failure_while_writing_leaves_no_temporary_file(tmp_path, monkeypatch):
    def no_space(source, destination):
        raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr("shutil.copymode", no_space)
    with pytest.raises(QirError, match="No space left"):
        write_outputs({tmp_path / "a": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_outputs({pipe: "text"})
    assert (os.read(reader, 10), pipe.is_fifo()) == (b"text", True)
    os.close(reader)


def test_an_input_is_not_overwritten(tmp_path):
    (tmp_path / "a").touch()
    with pytest.raises(QirError, match="also an input"):
        check_destinations([tmp_path / "a"], [str(tmp_path / "a")])
