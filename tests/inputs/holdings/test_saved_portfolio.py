from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betacore import assess_portfolio, load_holdings
from betacore.domain.portfolio import Basis, Portfolio, make_positions
from betacore.inputs.holdings.reader import read_holdings
from betacore.outputs.portfolio.saved_file import portfolio_csv
from tests.samples import file


def test_a_portfolio_saved_in_format_1_opens_whole():
    portfolio = load_holdings(Path(__file__).with_name("portfolio_format_1.csv")).portfolio
    settings = {key: value for key, value in vars(portfolio).items() if key not in ("positions", "options")}
    assert settings == {
        "basis": "value",
        "total": 250_000,
        "remainder": "cash",
        "estimates": "forecast",
        "target": 0.85,
        "allow_shorts": True,
        "least_percent": -10,
        "greatest_percent": 40,
        "currency": "",
        "benchmark": "^GSPC",
        "accounts": {},
    }
    assert portfolio.positions.iloc[0, :8].tolist() == ["=AAA", 6000, 120.5, 1.234, "", 5, 60, True]
    assert portfolio.sized()[0]["weight"].tolist() == pytest.approx([0.6, -0.1, 0, 0.5])
    assert portfolio.positions["reference"][1] == "Sector: Utilities"


def test_a_portfolio_saved_in_format_2_opens_whole_and_keeps_the_sp_500():
    portfolio = load_holdings(Path(__file__).with_name("portfolio_format_2.csv")).portfolio
    row = portfolio.positions.iloc[0].drop(["beta", "least_percent"]).tolist()
    assert row == ["SAP", 6000, 200, "", 70, True, 3000, "SAP SE", "DE0007164600", "XETRA", "EUR", "SAP.DE", ""]
    assert (portfolio.target, portfolio.currency, portfolio.options.empty) == (0.9, "EUR", True)
    assert assess_portfolio(Path(__file__).with_name("portfolio_format_2.csv")).market == "S&P 500"


def test_a_portfolio_saved_in_format_3_opens_whole_and_saves_the_same():
    path = Path(__file__).with_name("portfolio_format_3.csv")
    portfolio = load_holdings(path).portfolio
    assert portfolio.accounts == {"Z1": (True, False), "Roth IRA": (None, True)}
    assert portfolio.options.iloc[0, :8].tolist() == [
        "-AAPL270115C280",
        "Z1",
        "AAPL",
        "call",
        280,
        "2027-01-15",
        -100,
        -500,
    ]
    assert portfolio.positions["account"].tolist() == ["Z1", "Roth IRA"]
    assert assess_portfolio(path).market == "Nasdaq-100 (QQQ)"
    assert portfolio_csv(portfolio) == path.read_text()


NUMBERS = st.floats(-1e9, 1e9) | st.just(float("nan"))
NAMES = st.text("AZaz09'=+-@\",;é .", min_size=1, max_size=6).map(str.strip) | st.sampled_from(
    ["NA", "symbol", "option", "1,5"]
)
OPTIONAL = st.none() | st.floats(-50, 50)


@given(
    rows=st.lists(st.tuples(NAMES, NUMBERS, NUMBERS, NUMBERS, st.booleans()), min_size=1, max_size=6),
    settings=st.fixed_dictionaries(
        {"basis": st.sampled_from(Basis), "target": OPTIONAL, "least_percent": OPTIONAL, "allow_shorts": st.booleans()}
    ),
)
def test_any_saved_portfolio_reopens_the_same(rows, settings):
    names, amount, beta, least, locked = zip(*rows, strict=True)
    saved = Portfolio(make_positions(names, amount=amount, beta=beta, least_percent=least, locked=locked), **settings)
    opened = read_holdings(file(portfolio_csv(saved).encode("utf-8-sig"))).portfolio
    pd.testing.assert_frame_equal(opened.positions, saved.positions, check_exact=True)
    assert {key: getattr(opened, key) for key in settings} == settings
