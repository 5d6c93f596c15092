import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betacore import BetaError
from betacore.analysis.valuation.bottom_up import bottom_up
from betacore.analysis.valuation.peer_group import peer_group
from betacore.analysis.valuation.saved import from_text, is_saved_valuation, to_text
from betacore.analysis.valuation.work import Valuation
from betacore.outputs.valuation.workbook import valuation_workbook
from tests.valuation_by_hand import FORMAT_1, by_hand, saved_again

TEXT = FORMAT_1.read_text("utf-8")


def test_format_1_keeps_opening_whole():
    work = from_text(b"\xef\xbb\xbf" + FORMAT_1.read_bytes())
    assert bottom_up(work, peer_group(work)).cost.wacc == pytest.approx(by_hand()["WACC"])
    assert json.loads(to_text(work)) == saved_again()


def test_missing_fields_take_their_starting_values_and_unknown_ones_are_ignored():
    assert to_text(from_text('{"betacore_valuation": 1, "colour": "red"}')) == to_text(Valuation())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Date,AAA\n2020-01-01,4", "not a saved valuation"),
        (TEXT[:400], "cut short near line"),
        (TEXT.replace('valuation": 1', 'valuation": 3'), "format 3.*Update"),
        (TEXT.replace("0.81", '"high"'), '"beta" should be a number'),
        (TEXT.replace("0.81", "NaN"), '"beta" should be a number'),
        (TEXT.replace("2026-03-31", "March"), '"date" should be'),
        (TEXT.replace("4.0,", "400,"), '"risk_free_percent" should be from -99 to 99'),
    ],
)
def test_a_bad_file_names_its_fault(text, cause):
    with pytest.raises(BetaError, match=cause):
        from_text(text)


def test_only_a_valuation_is_recognised():
    assert is_saved_valuation(FORMAT_1.read_bytes())
    assert not is_saved_valuation(b'{"chart": {}}')


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield node, key
        yield from places(child)


@given(st.data(), st.sampled_from([None, "", "x", True, 0, -1, 1e15, [], [1], {}, {"a": None}]))
def test_a_file_edited_anywhere_is_valued_or_refused(data, value):
    document = json.loads(TEXT)
    spots = list(places(document))
    node, key = spots[data.draw(st.integers(0, len(spots) - 1))]
    node[key] = value
    with contextlib.suppress(BetaError):
        work = from_text(json.dumps(document))
        peers = peer_group(work)
        assert valuation_workbook(work, peers, bottom_up(work, peers))
