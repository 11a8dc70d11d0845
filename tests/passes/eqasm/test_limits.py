"""What CC-Light can hold, and edges that a platform numbers itself."""

import json
import warnings

import pytest

import qir
from qir.assembler import assemble
from qir.core.devices.loading import device_to_json, load_device

CZ = 'OPENQASM 3.0; include "stdgates.inc"; cz $0, $2;'


def causes(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assemble(text, "surface7")
    return [warning.message.cause for warning in caught]


def test_a_program_or_a_jump_that_may_not_fit_gets_a_warning():
    load = "smit t0, {(2, 0)}\n"  # three words
    assert causes("br always, 16383\n" + load * 10_922 + "stop\n") == []
    jump, size = causes("br always, 16384\n"), causes(load * 10_923)
    assert jump == ["this jump may not fit: it is over 16,384 words, and CC-Light's 15-bit branch offsets reach 16,383"]
    assert size == [
        "the program may not fit: it has 32,769 words, and CC-Light's 17-bit program counter reaches 32,768"
    ]


def numbered(tmp_path, numbers):
    path = tmp_path / "chip.json"
    path.write_text(json.dumps({**json.loads(device_to_json(load_device("surface7"))), "edge_numbers": numbers}))
    return str(path)


@pytest.mark.parametrize("edge", [(0, 2), (2, 0)])
def test_masks_and_layout_follow_the_devices_edge_numbers(tmp_path, edge):
    device = numbered(tmp_path, [[1, 0, 3], [5, *edge]])
    result = qir.compile(CZ, device, emit="eqasm", keep_placement=True)
    assert f"smit t0, {{{edge}}}" in result.emit()
    assert assemble(result.emit(), device)[0] & 0xFFFF == 1 << 5
    assert f".EdgeList\n1 : 0 , 3\n5 : {edge[0]} , {edge[1]}\n.End" in result.side_files()[".layout"]
    with pytest.raises(qir.QirError, match="a bit that is no edge"):
        assemble("smit t0, 4\n", device)


def test_an_edge_without_a_number_is_an_error(tmp_path):
    with pytest.raises(qir.QirError, match=r"gives the edge .* no number"):
        qir.compile(CZ, numbered(tmp_path, [[0, 0, 3]]), emit="eqasm", keep_placement=True)
