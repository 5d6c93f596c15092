import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betacore import BetaError
from betacore.inputs.cells.small_files import opened
from betacore.inputs.holdings.recognition import best_guess, looks_like_holdings
from tests.inputs.holdings.reading import column, read
from tests.inputs.holdings.test_currencies import FILES
from tests.inputs.holdings.test_layouts import QUIET
from tests.inputs.holdings.test_trades import HISTORIES
from tests.samples import file, prices, xls

EXPORTS = [*QUIET.values(), *HISTORIES.values(), *(text for text, *_ in FILES.values())]
LONG = prices(30).melt(ignore_index=False, var_name="Ticker", value_name="Value")
NOT_HOLDINGS = {
    "prices": prices(30).to_csv(),
    "prices with no dates": prices(30).to_csv(index=False),
    "prices in one column": LONG.to_csv(),
    "prices with their turnover": LONG.rename(columns={"Value": "Close"})
    .eval("Traded_Quantity = 7")
    .eval("Turnover = 7 * Close")
    .to_csv(),
    "betas": "Ticker,Beta\nAAA,1.2\nBBB,0.7\n",
    "peers": "Ticker,Price,Shares outstanding,Market cap,Beta\nAAA,20,50,1000,1.2\nBBB,30,10,300,0.7\n",
    "a capital structure": "Name,Market value,Weight\nEquity,600,60%\nDebt,400,40%\n",
    "scenarios": "State,Probability,Stock,Market\nBoom,0.3,20%,15%\nBust,0.7,-5%,-2%\n",
    "a model": xls({"WACC": [["Name", "Value"], ["Tax rate", 0.2]], "Peers": [["Ticker", "Weight"], ["AAA", 1]]}),
}


def recognised(content):
    with opened(file(content)) as grids:
        return looks_like_holdings(grids)


def test_positions_trades_and_saved_portfolios_are_recognised():
    assert [text for text in [*EXPORTS, "betacore_portfolio,1\n"] if not recognised(text)] == []


@pytest.mark.parametrize("kind", NOT_HOLDINGS)
def test_prices_and_valuations_are_not(kind):
    assert not recognised(NOT_HOLDINGS[kind])


def test_applying_the_best_guess_unchanged_reads_the_same():
    for text in EXPORTS:
        with opened(file(text)) as grids:
            guess = best_guess(grids)
        assert column(read(text, columns=guess)) == pytest.approx(column(read(text))), text


CELLS = st.sampled_from(
    ["", "0", "-1", "1e30", "--", "Total", "Cash", "USD", "GBp", "Buy", "Value", "Date", "2024-01-02", "5%"]
)


@given(st.sampled_from(EXPORTS), st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99), CELLS), max_size=4))
def test_an_export_with_stray_cells_gives_a_result_or_a_beta_error(text, changes):
    mark = ";" if ";" in text else ","
    rows = [line.split(mark) for line in text.splitlines()]
    for row, cell, content in changes:
        cells = rows[row % len(rows)]
        cells[cell % len(cells)] = content
    changed = "\n".join(map(mark.join, rows))
    with contextlib.suppress(BetaError):
        assert recognised(changed) in (True, False)
        assert read(changed).portfolio.positions["amount"].notna().all()
