import pytest
from hypothesis import given
from hypothesis import strategies as st

from betacore.domain.exchanges import EXCHANGES, INDICES, suited_index
from betacore.inputs.online.symbols import yahoo_symbol
from betacore.inputs.online.yahoo import split_tickers

# fmt: off
ALONE = {
    "BRK.B": "BRK-B", "BRKB": "BRK-B", "brk/b": "BRK-B", "BRK B": "BRK-B", "BF.A": "BF-A", "BRK.B.US": "BRK-B",
    "BP.": "BP.L", "BP..L": "BP.L", "BT.A": "BT-A.L", "BT.A.L": "BT-A.L", "BP/ LN Equity": "BP.L", "BP.UK": "BP.L",
    "REI.UN": "REI-UN.TO", "REI.UN.TO": "REI-UN.TO", "RCI/B CN": "RCI-B.TO", "TSX:BBD.B": "BBD-B.TO",
    "700": "0700.HK", "00700": "0700.HK", "5": "0005.HK", "700.HK": "0700.HK", "09988": "9988.HK", "700 HK": "0700.HK",
    "LON:VOD": "VOD.L", "VOD:xlon": "VOD.L", "NYSE:LON": "LON", "NASDAQ: AAPL": "AAPL", "NSE:LT": "LT.NS",
    "TREE UW": "TREE", "AAPL.O": "AAPL", "AAPL_US_EQ": "AAPL", "SAP GY": "SAP.DE", "7203 JP": "7203.T",
    "600519.SH": "600519.SS", "000001 CH": "000001.SZ", "BAC.PR.L": "BAC-PL", "BAC PRL": "BAC-PL",
    "ENB.PR.A.TO": "ENB-PA.TO", "AMS:xswx": "AMS.SW",
}
# fmt: on
YAHOOS_OWN = (
    "AAPL NA BRK-B VOD.L SAP.DE BMW.F BMW.SG 7203.T 0700.HK 000001.SS 005930.KS M&M.NS BAJAJ-AUTO.NS 500325.BO CEZ.PR "
    "ABC.V COMI.CA HSBK.IL GGAL.BA 0P000071W8.TO BTC-USD EURUSD=X GC=F ^GSPC ^TA125.TA DX-Y.NYB BAC-PL PSA-PR "
    "VOLV-B.ST US0378331005 7203 NOVO-B.CO PTT.BK"
)


@pytest.mark.parametrize(("given", "yahoos"), ALONE.items())
def test_a_symbol_alone(given, yahoos):
    assert yahoo_symbol(given) == yahoos


def test_yahoos_own_symbols_are_left_as_they_are():
    assert split_tickers(YAHOOS_OWN.lower()) == YAHOOS_OWN.split()
    assert split_tickers(" ".join(INDICES)) == list(INDICES)


@pytest.mark.parametrize(
    ("symbol", "told", "yahoos"),
    [
        ("INFY", {"suffix": ".ns"}, "INFY.NS"),
        ("INFY-EQ", {"suffix": "NSE"}, "INFY.NS"),
        ("BMW", {"suffix": "SG"}, "BMW.SG"),
        ("BP.", {"suffix": "L"}, "BP.L"),
        ("VOD.L", {"suffix": "NS", "currency": "USD"}, "VOD.L"),
        ("HAL", {"currency": "INR"}, "HAL.NS"),
        ("500325", {"currency": "INR"}, "500325.BO"),
        ("HAL", {"currency": "USD"}, "HAL"),
        ("AAL", {"currency": "GBX"}, "AAL.L"),
        ("AAL", {"currency": "GBP", "isin": "US02376R1023"}, "AAL"),
        ("SHOP", {"currency": "USD", "isin": "CA82509L1076"}, "SHOP"),
        ("SHOP", {"isin": "CA82509L1076"}, "SHOP.TO"),
        ("MC", {"currency": "EUR", "isin": "FR0000121014"}, "MC.PA"),
        ("VWCE", {"currency": "EUR", "isin": "IE00BK5BQT80"}, "VWCE.DE"),
        ("VUSA", {"currency": "GBP", "isin": "IE00B3XXRP09"}, "VUSA.L"),
        ("ACN", {"isin": "IE00B4BNMY34"}, "ACN"),
        ("VOLV B", {"currency": "SEK"}, "VOLV-B.ST"),
        ("NDA SE", {"currency": "SEK"}, "NDA-SE.ST"),
        ("NDA FI", {"exchange": "XHEL", "currency": "EUR"}, "NDA-FI.HE"),
        ("REI UN", {"currency": "CAD"}, "REI-UN.TO"),
        ("DLR.U", {"exchange": "TSX", "currency": "USD"}, "DLR-U.TO"),
        ("RY", {"exchange": "TSE", "currency": "CAD"}, "RY.TO"),
        ("7203", {"exchange": "TSE", "currency": "JPY"}, "7203.T"),
        ("ERIC B", {"exchange": "Nasdaq Stockholm"}, "ERIC-B.ST"),
        ("OR", {"exchange": "Nyse Euronext - Euronext Paris"}, "OR.PA"),
        ("AAPL", {"exchange": "NASDAQ", "currency": "GBP"}, "AAPL"),
        ("5930", {"exchange": "Korea Exchange (Stock Market)"}, "005930.KS"),
        ("9988", {"exchange": "SEHK"}, "9988.HK"),
        ("1", {"currency": "CNY"}, "000001.SZ"),
        ("600519", {"currency": "CNY"}, "600519.SS"),
        ("BHP", {"exchange": "Somewhere", "currency": "AUD"}, "BHP.AX"),
        ("BHP", {"exchange": "-", "currency": "n/a", "isin": "?"}, "BHP"),
    ],
)
def test_a_symbol_with_what_a_brokers_file_says(symbol, told, yahoos):
    assert yahoo_symbol(symbol, **told) == yahoos


@given(st.text("AB1 .:/-_^$é", max_size=8), st.sampled_from(["", "CAD", "HKD", "CNY", "INR"]))
def test_no_text_makes_a_symbol_vanish(text, currency):
    assert bool(yahoo_symbol(text, currency=currency)) == bool(text.strip())


@pytest.mark.parametrize(
    ("symbols", "index"),
    [
        ("", "^GSPC"),
        ("AAPL BRK-B", "^GSPC"),
        ("VOD.L", "^FTSE"),
        ("SAP.DE BMW.F ALV.MU AAPL", "^GDAXI"),
        ("INFY.NS TCS.BO ^IRX EURUSD=X BTC-USD", "^NSEI"),
        ("SAP.DE MC.PA ASML.AS", "^STOXX"),
        ("NOVO-B.CO", "^STOXX"),
        ("VOD.L AAPL", "^GSPC"),
        ("PTT.BK", "^GSPC"),
    ],
)
def test_the_index_suits_most_of_the_symbols(symbols, index):
    assert suited_index(symbols.split()) == index


def test_every_exchanges_index_can_be_chosen():
    assert {exchange.main_index for exchange in EXCHANGES} - {""} <= set(INDICES)
