import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betacore import BetaError
from tests.inputs.holdings.reading import alarms, column, read

HEADER = "Date,Action,Symbol,Quantity,Price,Amount\n"
BOUGHT = "2024-01-02,Buy,AAA,10,20,-200\n"
# Each history ends with 6 AAA, last traded at 30, of 10 that were bought at 20.
HISTORIES = {
    "oldest first": HEADER + BOUGHT + "2024-02-01,Sell,AAA,4,30,120\n",
    "newest first, month first": HEADER + "02/01/2024,Sell,AAA,-4,$30,$120\n01/13/2024,Buy,AAA,10,$20,($200)\n",
    "one day, newest first": HEADER + "2024-02-02,Fee,,,,-1\n2024-01-02,Sell,AAA,4,30,120\n" + BOUGHT,
    "no dates": "Symbol,Side,Qty,Price\nAAA,BUY,10,20\nAAA,SELL,4,30\n",
    "signs alone": "Date,Symbol,Quantity,Price\n2024-01-02,AAA,10,20\n2024-02-01,AAA,-4,30\n",
    "amounts alone": "Datum;Soort;Ticker;Aantal;Bedrag\n2024-01-02;Aankoop;AAA;10;-200\n2024-02-01;Verkoop;AAA;4;120\n",
    "unknown words": "Trade date,Type,Symbol,Qty,Price,Amount\n"
    "2024-01-02,Xa,AAA,10,20,-200\n2024-02-01,Xb,AAA,-4,30,120\n",
    "sentences": HEADER + "2024-01-02,YOU BOUGHT SALE CO,AAA,10,20,-200\n2024-02-01,YOU SOLD BEST BUY,AAA,-4,30,120\n",
    "spelled out": "Date,Details,Debit,Credit\n02/01/2024,B 10 AAA @ 20.00,200,\n13/02/2024,S 4 AAA @ 30.00,,120\n",
    "a purchase that is closed": "Time,Symbol,Comment,Amount\n2024-01-02,AAA,OPEN BUY 10/12 @ 20,-200\n"
    "2024-02-01,AAA,CLOSE BUY 4 @ 30,120\n",
    "an amount in the account's unnamed currency": "Date,Type,Code,Quantity,Price,Currency,Exchange Rate,Value\n"
    "2024-01-02,Buy,AAA,10,20,USD,2,100\n2024-02-01,Sell,AAA,-4,30,USD,2,-60\n",
    "headers that speak of the transaction": "Timestamp,Transaction Type,Asset,Quantity,Price at Transaction,Subtotal\n"
    "2024-01-02,Buy,AAA,10,20,200\n2024-02-01,Sell,AAA,4,30,120\n",
    "a trade's market value": "Action,Symbol,Qty,Price,Market Value\nBuy,AAA,10,20,200\nSell,AAA,4,30,120\n",
    "a dividend with a quantity": HEADER + BOUGHT + "2024-02-01,Sell,AAA,4,30,120\n2024-03-01,Dividend,AAA,6,0.5,3\n",
    "dividends in a column of their own": "Date,Type,Buy / Sell,Ticker,Quantity,Price\n2024-01-02,ORDER,BUY,AAA,10,20\n"
    "2024-02-01,ORDER,SELL,AAA,4,30\n2024-03-01,DIVIDEND,,AAA,6,0.5\n",
    "a cancelled order": "Time,Side,Status,Symbol,Qty,Price\n2024-01-02,Buy,Filled,AAA,10,20\n"
    "2024-01-03,Buy,Cancelled,AAA,99,1\n2024-02-01,Sell,Filled,AAA,4,30\n",
}


@pytest.mark.parametrize("kind", HISTORIES)
def test_trades_are_netted_at_the_last_price_and_the_average_cost(kind):
    holdings = read(HISTORIES[kind])
    assert holdings.table.loc["AAA", ["shares", "price", "value"]].tolist() == pytest.approx([6, 30, 180])
    assert column(holdings, "cost") == pytest.approx({"AAA": 120})
    assert [note[:32] for note in holdings.notes if note.alarm] == ["The file is a history of trades."]
    assert "may miss cash, earlier purchases, transfers and splits" in alarms(holdings)


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(1, 99), st.booleans()), max_size=12), st.booleans())
@settings(max_examples=25)
def test_shares_are_what_was_bought_less_what_was_sold(trades, newest_first):
    trades = [(1000, 5, True), *trades]
    rows = [
        f"2024-01-{day:02},{'Buy' if buys else 'Sell'},AAA,{n},{price},"
        for day, (n, price, buys) in enumerate(trades, 1)
    ]
    table = read(HEADER + "\n".join(rows[:: -1 if newest_first else 1])).table
    assert table.loc["AAA", "shares"] == sum(n if buys else -n for n, _, buys in trades)
    assert table.loc["AAA", "price"] == trades[-1][1]


def test_a_sale_with_no_purchase_is_no_short():
    holdings = read(HEADER + "2024-01-01,Sell,AAA,50,9,450\n2024-01-01,Sell,BBB,5,9,45\n" + BOUGHT)
    assert (column(holdings), column(holdings, "cost")) == ({"AAA": 200}, {"AAA": 200})
    assert "More was sold than bought of AAA and BBB" in alarms(holdings)


def test_a_short_that_says_so_is_kept():
    holdings = read(HEADER + BOUGHT + "2024-01-03,Sell Short,BBB,5,10,50\n2024-01-04,Buy to Cover,BBB,2,12,-24\n")
    assert (column(holdings), column(holdings, "cost")) == ({"AAA": 200, "BBB": -36}, {"AAA": 200, "BBB": -30})


@pytest.mark.parametrize(
    ("rows", "shares"),
    [
        ("2024-02-01,Stock Split,AAA,30,,\n", 40),
        ("2024-02-01,Reverse Split,AAA,-10,,\n2024-02-01,Reverse Split,AAA,2,,\n", 2),
        ("2024-02-01,Stock split close,AAA,10,20,200\n2024-02-01,Stock split open,AAA,40,5,200\n", 40),
    ],
)
def test_a_split_changes_the_shares_and_not_the_value_or_the_cost(rows, shares):
    holdings = read(HEADER + BOUGHT + rows)
    assert (holdings.table.loc["AAA", "shares"], column(holdings), column(holdings, "cost")) == (
        shares,
        {"AAA": 200},
        {"AAA": 200},
    )


def test_shares_that_were_transferred_in_have_no_known_cost():
    holdings = read(HEADER + BOUGHT + "2024-02-01,Transfer in,AAA,5,,\n2024-03-01,Transfer out,AAA,3,,\n")
    assert column(holdings) == {"AAA": 240}
    assert math.isnan(column(holdings, "cost")["AAA"])


def test_reinvested_dividends_and_fees_are_in_the_cost():
    holdings = read(HEADER + "2024-01-02,Buy,AAA,10,20,-205\n2024-02-01,Reinvest Shares,AAA,1,25,-25\n")
    assert (column(holdings), column(holdings, "cost")) == ({"AAA": 275}, {"AAA": 230})


def test_rows_that_are_not_understood_are_counted():
    holdings = read(HEADER + BOUGHT + "2024-02-01,Xyzzy,AAA,10,3,30\n")
    assert column(holdings) == {"AAA": 200}
    assert "1 row marked Xyzzy" in alarms(holdings)


def test_an_option_is_not_added_to_its_stock():
    text = "Activity Date,Instrument,Description,Trans Code,Quantity,Price,Amount\n1/2/2024,AAA,Aaa,Buy,10,$20,($200)\n"
    holdings = read(text + "1/3/2024,AAA,AAA 1/17/2025 Call $25.00,BTO,1,$2,($200)\n")
    assert holdings.table["shares"].to_dict() == {"AAA": 10}
    assert "option" in alarms(holdings)


def test_prices_in_other_currencies_are_converted_to_the_accounts():
    holdings = read(
        "Action,Time,Ticker,No. of shares,Price / share,Currency (Price / share),Exchange rate,Total,Currency (Total)\n"
        "Market buy,2024-01-02,AAA,10,60,USD,1.2,500,EUR\nMarket buy,2024-01-03,BBB,100,200,GBX,,240,EUR\n"
    )
    assert (holdings.portfolio.currency, column(holdings, "currency")) == ("EUR", {"AAA": "USD", "BBB": "GBP"})
    assert column(holdings) == pytest.approx({"AAA": 500, "BBB": 240})


def test_a_history_that_leaves_nothing_is_refused():
    with pytest.raises(BetaError, match="leave nothing held"):
        read(HEADER + BOUGHT + "2024-02-01,Sell,AAA,10,30,300\n")


@pytest.mark.parametrize(
    ("row", "shares", "value"),
    [
        ("Stock distribution,AAA,30,0,0", 40, 200),
        ("DISTRIBUTION QUILL CORP,AAA,30,,210", 40, 280),
        ("Buy,AAA,10,0,0", 20, 200),
        ("Distribution,AAA,10,,3", 10, 200),
        ("Transfer in,AAA,10,,", 20, 400),
    ],
)
def test_a_split_may_be_given_as_added_shares(row, shares, value):
    table = read(f"{HEADER}{BOUGHT}2024-02-01,{row}\n").table
    assert table.loc["AAA", ["shares", "value"]].tolist() == [shares, value]


def test_every_row_of_a_plans_history_moves_its_units():
    holdings = read(
        "Date,Investment,Transaction Type,Amount,Shares/Unit\n"
        "01/15/2024,QUILL 500,Employee Contribution,1000,10\n"
        "02/15/2024,QUILL 500,Dividend,55,0.5\n"
        "03/15/2024,QUILL 500,Recordkeeping Fee,-12,-0.1\n"
        "04/15/2024,QUILL 500,Change in Market Value,80,0\n"
        "05/15/2024,QUILL 500,Exchanges,-250,-2\n"
        "05/15/2024,QUOIN BOND,Exchanges,250,25\n"
    )
    assert column(holdings) == pytest.approx({"QUILL 500": 8.4 * 125, "QUOIN BOND": 250})


@pytest.mark.parametrize("header", ["% of Portfolio,Shares,Price,Value", "Rank,Shares,Price,Market Value"])
def test_a_column_of_recent_activity_does_not_make_positions_a_history(header):
    rows = "AAA,Sell 12%,50,5,100,500\nBBB,,30,6,50,300\nCCC,Buy,20,8,25,200\n"
    assert column(read(f"Ticker,Activity,{header}\n{rows}")) == {"AAA": 500, "BBB": 300, "CCC": 200}


def test_a_list_whose_only_figures_have_an_unknown_header_is_read_with_a_warning():
    holdings = read("Symbol,Description,mv\nAAA,Quill,750\nBBB,Quoin,150\n")
    assert column(holdings) == {"AAA": 750, "BBB": 150}
    assert '"mv" is the only column of numbers' in alarms(holdings)
