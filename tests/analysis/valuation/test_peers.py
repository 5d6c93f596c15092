import datetime
from dataclasses import replace

import numpy as np
import pytest
from currency_converter import CurrencyConverter

from betacore import BetaError
from betacore.analysis.valuation.bottom_up import bottom_up
from betacore.analysis.valuation.peer_group import peer_group
from betacore.analysis.valuation.peer_leverage import from_accounts, from_paste
from betacore.analysis.valuation.saved import from_text
from betacore.analysis.valuation.work import PEER_TYPES, Valuation, placeholder_peers, table
from betacore.inputs.online.fundamentals import Amount, Fundamentals
from tests.valuation_by_hand import FORMAT_1

DAY = datetime.date(2024, 3, 1)


def accounts(debt, cash, currency):
    return Fundamentals("X", "", Amount(200e9, "USD", DAY), Amount(debt, currency, DAY), Amount(cash, currency, DAY))


def test_debt_in_yuan_is_converted_to_the_market_values_dollars():
    debt, cash = (CurrencyConverter().convert(amount, "CNY", "USD", DAY) for amount in (210e9, 600e9))
    record = from_accounts(accounts(210e9, 600e9, "CNY"))
    assert record[:2] == pytest.approx((100 * debt / 200e9, 100 * cash / (200e9 + debt)), abs=0.005)
    assert "debt CNY 210,000.0 million" in record.source


@pytest.mark.parametrize(
    ("figures", "cause"),
    [
        (accounts(1e12, 0, "TWD"), "no built-in rate"),
        (accounts(8e12, 0, "EUR"), "probably wrong"),
        (replace(accounts(1, 1, "USD"), debt=None), "no debt for X"),
    ],
)
def test_a_doubtful_ratio_is_withheld(figures, cause):
    with pytest.raises(BetaError, match=cause):
        from_accounts(figures)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Symbol,D/E %,Cash %,Tax rate,Beta\nF,25,8,21,1.3", [25, 8, 21, 1.3]),
        ("Ticker\tMarket Cap\tTotal Debt\tCash\nF\t$1.2B\t300M\t120M", [25, 8, np.nan, np.nan]),
        ("Company;Ticker;Equity value (EUR m);Debt (EUR m)\nFord;F;1.200,5;300,125", [25, np.nan, np.nan, np.nan]),
        ("Peer,Unlevered beta,Levered beta,D/(D+E)\nF,0.9,1.3,20%", [25, np.nan, np.nan, 1.3]),
        ("Peer,Enterprise value,Market cap,Net debt,Cash\nF,1500,1200,300,50", [25, 0, np.nan, np.nan]),
        ("Peer,Debt/Equity,Beta (5Y Monthly),Debt beta\nF,0.25x,1.3,0.1", [25, np.nan, np.nan, 1.3]),
        ("Symbol D/E % Cash %\nF 25 8", [25, 8, np.nan, np.nan]),
        ("\tF\tG\nBeta\t1.3\t1\nD/E\t25%\t10%", [25, np.nan, np.nan, 1.3]),
    ],
)
def test_a_pasted_table_of_ratios_or_amounts(text, expected):
    peers, _, _ = from_paste(text, DAY, lambda name: None)
    assert peers.iloc[0, 0] == "F"
    assert peers.iloc[0, 1:5].tolist() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("KO,15,4\nPEP,25,3", "header row"),
        ("Ticker,Price,Debt\nKO,60,45000", "header row"),
        ("Ticker,Market cap ($M),Debt ($B)\nKO,300000,45", "different units"),
        ("Ticker,Market cap (USD),Debt (CNY)\nBABA,200,210", "different units or currencies"),
    ],
)
def test_a_doubtful_paste_is_not_guessed_at(text, cause):
    with pytest.raises(BetaError, match=cause):
        from_paste(text, DAY, lambda name: None)


def group(*rows):
    columns = ["name", "beta", "debt_to_equity_percent", "cash_percent"]
    return peer_group(Valuation(peers=table(PEER_TYPES, [dict(zip(columns, row, strict=False)) for row in rows])))


@pytest.mark.parametrize(
    ("row", "said", "alarm"),
    [
        (("A", 1, 5000), "over 1,000%", True),
        (("A", 1, -20), "net debt", False),
        (("A", 1, -20, 25), "counted twice", True),
        (("A", 1, 20, 70), "over half", True),
        (("A", 120, 20), "very rare", True),
        (("A", 1, 0.45), "fractions", True),
    ],
)
def test_an_odd_peer_gets_a_note(row, said, alarm):
    [note] = group(row).notes
    assert (said in note, note.alarm) == (True, alarm)


def test_ratios_are_noticed_beside_one_large_one_but_one_small_percent_is_not():
    assert "fractions" in group(("A", 1, 0.4), ("B", 1, 0.9), ("C", 1, 4.2)).notes[0]
    assert not group(("A", 1, 0.4), ("B", 1, 0.9), ("C", 1, 42)).notes


def test_each_unusable_peer_is_named_and_too_few_give_no_average():
    peers = group(("A", 1, 20), ("a", 1, 20), ("B", None, 20), ("C", 1, None), ("D", 1, -300))
    assert [text[0] for text in peers.omissions] == list("aBCD")
    assert peers.averages == {}


def test_a_renamed_placeholder_is_still_not_counted():
    peers = placeholder_peers()
    peers.loc[0, ["beta", "debt_to_equity_percent", "cash_percent"]] = 1.75, 100, 0
    peers.loc[1, "name"] = "Acme"
    found = peer_group(Valuation(peers=peers))
    assert (found.table["cash_corrected"].tolist(), found.table["beta_source"].tolist()) == ([1], ["Typed"])


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"market": "DAX"}, "different markets"),
        ({"date": "2022-12-30"}, "periods"),
    ],
)
def test_betas_that_do_not_belong_together_get_a_warning(change, said):
    work = from_text(FORMAT_1.read_bytes())
    assert not peer_group(work).notes
    work.betas["Alpha"] = work.betas["Alpha"]._replace(**change)
    assert said in " ".join(note for note in peer_group(work).notes if note.alarm)


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("debt_to_equity_percent", 5000, "50 times"),
        ("tax_percent", 0.21, "type 21"),
        ("market_premium_percent", 0.055, "unusual"),
        ("cost_of_debt_percent", 3, "below the risk-free"),
        ("cost_of_debt_percent", 65, "above the cost of equity"),
        ("cost_of_debt_percent", 17, "barely above"),
        ("correlation", 0.05, "very uncertain"),
        ("size_premium_percent", 2, "count it twice"),
    ],
)
def test_an_odd_assumption_gets_a_warning(name, value, said):
    work = from_text(FORMAT_1.read_bytes())
    work.assumptions["size_premium_percent"] = 0
    assert not bottom_up(work, peer_group(work)).notes
    work.assumptions[name] = value
    assert said in " ".join(note for note in bottom_up(work, peer_group(work)).notes if note.alarm)


def test_a_size_premium_alone_gets_no_warning():
    work = replace(from_text(FORMAT_1.read_bytes()), total_beta=False)
    assert not bottom_up(work, peer_group(work)).notes


@pytest.mark.parametrize(
    ("date", "said"),
    [
        ("2026-03-27", []),
        ("2027-01-05", []),
        ("2026-03-26", ["Alpha and Bravo: the prices behind beta end on 2026-03-27, after the valuation date"]),
        ("2025-12-20", ["Alpha and Bravo: the prices", "Gadgets: Damodaran's table is of 2026-01-05, after"]),
        ("2027-04-01", ["2026-03-27, over a year before", "2026-01-05, over a year before"]),
    ],
)
def test_figures_from_after_the_valuation_date_or_long_before_it(date, said):
    notes = peer_group(replace(from_text(FORMAT_1.read_bytes()), date=datetime.date.fromisoformat(date))).notes
    assert all(part in note and note.alarm for part, note in zip(said, notes, strict=True))


@pytest.mark.parametrize(
    ("name", "warned"), [("DAL", False), ("IBM", False), ("V", False), ("CHCO", True), ("PGR", True)]
)
def test_banks_and_insurers_are_known_by_their_business(name, warned):
    assert any("banking or insurance" in note for note in group((name, 1, 50)).notes) == warned
