from pathlib import Path

import pytest

from betacore.reference.securities.finder import find, find_all

TYPED = [line.split(" | ") for line in Path(__file__).with_name("typed.txt").read_text("utf-8").splitlines()[1:]]


def is_right(text, answer):
    finding, *more = find_all(text)
    if more:
        return False
    if answer[0] == "?":
        return not finding.is_sure and answer[1:] in ["", *(choice.symbol for choice in finding.choices)]
    return bool(finding.security.likeness) if answer == "~" else finding.security.symbol in answer.split()


def test_what_people_type():
    assert [text for text, answer in TYPED if not is_right(text, answer)] == []


@pytest.mark.parametrize(
    ("text", "symbols"),
    {
        "Costco, Walmart and Target": "COST WMT TGT",
        "costco walmart target": "COST WMT TGT",
        "Tesla vs Ford": "TSLA F",
        "KO CL; SE": "KO CL SE",
        "Procter & Gamble, Nestle, S.A.": "PG NESN.SW",
        "SAP SE": "SAP",
        "BP LN": "BP.L",
        "AAPL QQNOPE MSFT": "AAPL ? MSFT",
    }.items(),
)
def test_a_list(text, symbols):
    assert " ".join(finding.symbol or "?" for finding in find_all(text)) == symbols


@pytest.mark.parametrize(("text", "namesake"), {"HP": "HPQ", "GOLD": "GLD", "COKE": "KO", "SAP": "", "T": ""}.items())
def test_capitals_are_a_symbol_and_its_namesake_is_pointed_out(text, namesake):
    finding = find(text)
    assert (finding.symbol, finding.choices[0].symbol if finding.has_namesake else "") == (text, namesake)


@pytest.mark.parametrize("text", ["Apple 3.85% 2043", "Apple Bank", "Coffee", "Euro", "VIX", "???", "トヨタ"])
def test_no_listing_answers_for_something_else(text):
    assert not find(text).security.symbol


def test_each_choice_finds_itself():
    choices = [choice for text in ("Vanguard", "Contra", "Sun", "Tata") for choice in find(text).choices]
    assert len(choices) > 20
    assert [find(choice.symbol).symbol for choice in choices] == [choice.symbol for choice in choices]
