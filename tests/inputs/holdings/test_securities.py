import math

import pytest

from tests.inputs.holdings.reading import alarms, column, read

HEADER = "Symbol,Name,Asset class,Shares,Price,Value\nZZZ,Zzz Inc,,100,1000,100000\n"


@pytest.mark.parametrize(
    ("row", "symbol"),
    [
        ("CASH,,,,,500", "CASH"),
        ("CASH,,,1,500,500", "CASH"),
        ("CASH,Pathward Financial,,10,50,500", "CASH (stock)"),
        ("CCV,Cash Converters,,10,50,500", "CCV"),
        ("USD,US dollars,Cash,,,500", "CASH"),
        ("USD,,,,,500", "CASH"),
        ("USD,ProShares Ultra Semiconductors,,10,50,500", "USD"),
        ("USD,,,10,50,500", "USD"),
        ("JPY,JPY CASH,Cash,50000,1.0,500", "CASH"),
        ("NOK,,,,,500", "NOK"),
        ("CORE,Core-Mark,,10,50,500", "CORE"),
        ("-,US DOLLAR,,500,,500", "CASH"),
        ("AAA**,,,,,500", "AAA"),
        ("MSBNK,SOME BANK N.A. DEPOSIT,,,,500", "CASH"),
        ("INFY-EQ,,,10,50,500", "INFY"),
        ("VMFXX,,,500,1,500", "CASH"),
        ("QPIFQ,FDIC INSURED DEPOSIT AT A BANK,,500,1,500", "CASH"),
        ("FXE,Euro,,5,104,520", "FXE"),
        ("BTC,Bitcoin,,,,500", "BTC-USD"),
        ("BTC,,,0.01,50000,500", "BTC-USD"),
        ("BTC,,,10,50,500", "BTC"),
        ("BTC,Grayscale Bitcoin Mini Trust,Crypto,10,50,500", "BTC"),
        ("ETH,Ethereum wallet,,500,1,500", "ETH-USD"),
        ("ETHUSD,,,1,500,500", "ETH-USD"),
        ("SOL,,Crypto,10,50,500", "SOL-USD"),
        ("SOL,,,10,50,500", "SOL"),
        ("QYLD,Nasdaq 100 Covered Call ETF,,10,50,500", "QYLD"),
        ("DBMF,Managed Futures ETF,Futures,10,50,500", "DBMF"),
        ("VOD LN,,,10,50,500", "VOD.L"),
        ("BRK B,,,10,50,500", "BRK B"),
        ("aapl.us,,,10,50,500", "AAPL"),
        ("NA,National Bank,,10,50,500", "NA"),
        (",World Index (Acc),,10,50,500", "World Index (Acc)"),
        (",World Index (USD),,10,50,500", "World Index (USD)"),
    ],
)
def test_what_a_row_is(row, symbol):
    assert list(column(read(HEADER + row))) == ["ZZZ", symbol]


@pytest.mark.parametrize("row", ["AAA#B1326C425000,,", "AAA,,CFD"])
def test_derivatives_with_unread_terms_are_left_out_with_their_amount(row):
    holdings = read(f"{HEADER}{row},1,7,700\n")
    assert list(column(holdings)) == ["ZZZ"]
    assert "line 3, 700" in alarms(holdings)


def test_a_coin_that_may_be_the_fund_is_warned_of():
    holdings = read("Symbol,Value\nAAA,5\nBTC,5\n")
    assert list(column(holdings)) == ["AAA", "BTC-USD"]
    assert "BTC: read as the coin" in alarms(holdings)


def test_a_list_of_coins_counts_coins():
    holdings = read("Asset,Amount\nBTC,0.5\nSOL,20\nLINK,7\n")
    assert (holdings.portfolio.basis, column(holdings)) == ("shares", {"BTC-USD": 0.5, "SOL-USD": 20, "LINK-USD": 7})


def test_bonds_are_priced_per_hundred_and_shares_with_a_cusip_are_not():
    assert column(read("CUSIP,Quantity,Price\n912828ZT0,5000,98\n037833100,10,200\n")) == {
        "912828ZT0": 4900,
        "037833100": 2000,
    }


def test_the_files_evidence_is_kept():
    holdings = read(
        "Name,ISIN,Ticker,Exchange,Value (£),Beta\nAaa plc,GB0000000001,AAA,LSE,5,1.2\nBbb Fund,GB0000000002,,,5,\n"
    )
    found = holdings.portfolio.positions[["symbol", "name", "isin", "exchange", "currency"]].to_numpy().tolist()
    assert found == [
        ["AAA", "Aaa plc", "GB0000000001", "LSE", "GBP"],
        ["GB0000000002", "Bbb Fund", "GB0000000002", "", "GBP"],
    ]
    assert column(holdings, "beta")["AAA"] == 1.2


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Symbol,Value,Currency\nHAL,800,INR\nHAL,30,USD\nHAL,5,USD\n", {"HAL (INR)": 10, "HAL": 35}),
        ("Symbol,Value,ISIN\nRR,1,GB0000000001\nRR,2,US0000000002\n", {"RR (GB0000000001)": 1, "RR (US0000000002)": 2}),
        ("Symbol,Shares,Price,Exchange\nT,1,20,NYSE\nT,1,30,TSX\n", {"T (NYSE)": 20, "T (TSX)": 30}),
        ("Symbol,Shares,Price,Exchange\nTCS,1,20,NSE\nTCS,1,20.1,BSE\n", {"TCS": 40.1}),
        ("Symbol,Name,Shares,Price\nGOOG,Google,1,20\nGOOG,Alphabet,1,20\n", {"GOOG": 40}),
    ],
)
def test_only_one_security_is_added_up(text, values):
    assert column(read(text)) == pytest.approx(values)


def test_cost_is_blank_unless_every_lot_has_one():
    cost = column(read("Symbol,Shares,Value,Cost basis\nAAA,2,50,40\nAAA,2,50,45\nBBB,2,50,40\nBBB,2,50,--\n"), "cost")
    assert cost["AAA"] == 85
    assert math.isnan(cost["BBB"])


def test_a_cost_for_each_share_is_multiplied_out():
    assert column(read("Symbol,Shares,Price,Cost\nAAA,100,30,25\nBBB,50,20,40\n"), "cost") == {"AAA": 2500, "BBB": 2000}
