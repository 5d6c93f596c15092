"""OFX and QFX statements."""

import re

import pytest

from betacore import BetaError
from tests.inputs.holdings.reading import alarms, column, read

SGML = "OFXHEADER:100\nDATA:OFXSGML\nVERSION:102\n\n"
XML = '<?xml version="1.0"?>\n<?OFX OFXHEADER="200" VERSION="211"?>\n'


def security(code):
    return f"<SECID><UNIQUEID>{code}<UNIQUEIDTYPE>CUSIP</SECID>"


def position(code, units, price, side="LONG"):
    figures = f"<UNITS>{units}<UNITPRICE>{price}<MKTVAL>{units * price}"
    return f"<POSMF><INVPOS>{security(code)}<MEMO><POSTYPE>{side}{figures}</INVPOS></POSMF>"


def trade(tag, day, figures):
    return f"<{tag}><INVTRAN><DTTRADE>{day}120000[-5:EST]</INVTRAN>{security('000000AA1')}{figures}</{tag}>"


def statement(body):
    return (
        f"<OFX><INVSTMTRS><DTASOF>20260630<CURDEF>USD<INVACCTFROM><ACCTID>7</INVACCTFROM>{body}</INVSTMTRS><SECLIST>"
        f"<SECINFO>{security('000000AA1')}<SECNAME>Quill &amp; Co<TICKER>AAA</SECINFO>"
        f"<SECINFO>{security('000000BB2')}<SECNAME>Quoin Inc<TICKER>BBB</SECINFO></SECLIST></OFX>"
    )


def held(*positions, balances=""):
    return statement(f"<INVPOSLIST>{''.join(positions)}</INVPOSLIST><INVBAL>{balances}</INVBAL>")


@pytest.mark.parametrize("is_xml", [False, True])
def test_positions_shorts_and_cash(is_xml):
    text = held(position("000000AA1", 10, 90), position("000000BB2", 5, 20, "SHORT"), balances="<AVAILCASH>200,50")
    text = XML + re.sub(r"<(\w+)>([^<]+)", r"<\1>\2</\1>", text) if is_xml else SGML + text
    holdings = read(text)
    assert column(holdings) == {"AAA": 900, "BBB": -100, "CASH": 200.5}
    assert column(holdings, "name")["AAA"] == "Quill & Co"


def test_a_margin_loan_is_not_passed_over():
    assert "3,000" in alarms(read(SGML + held(position("000000AA1", 100, 90), balances="<MARGINBALANCE>-3000")))


def test_with_no_positions_the_trades_are_netted():
    trades = [
        trade("BUYMF", "20260105", "<UNITS>10<UNITPRICE>100<TOTAL>-1000"),
        trade("SPLIT", "20260205", "<OLDUNITS>10<NEWUNITS>20"),
        trade("REINVEST", "20260305", "<UNITS>1<UNITPRICE>50<TOTAL>-50"),
        trade("TRANSFER", "20260405", "<UNITS>2<TFERACTION>OUT"),
        trade("SELLMF", "20260505", "<UNITS>-4<UNITPRICE>60<TOTAL>240"),
    ]
    assert column(read(SGML + statement(f"<INVTRANLIST>{''.join(trades)}</INVTRANLIST>"))) == {"AAA": 900}


@pytest.mark.parametrize(
    ("text", "message"),
    [("<OFX><STMTRS><CURDEF>USD</STMTRS></OFX>", "no positions or trades"), (held()[:-30], "does not open")],
)
def test_a_banks_or_a_cut_off_statement_is_refused(text, message):
    with pytest.raises(BetaError, match=message):
        read(SGML + text)
