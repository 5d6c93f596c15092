"""Each row is taken for the security that it is, and never for a namesake."""

import pandas as pd
import pytest

from betacore import assess_portfolio
from betacore.reference.securities import catalogue
from betacore.reference.securities.resolver import meant
from tests.samples import file


def taken_for(text):
    """The directory's symbol, the words of an estimate, or nothing."""
    found = assess_portfolio(file(text)).securities.values()
    return [one.symbol or (one.likeness.words if one.likeness else "") for one in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Symbol,Value\nHAL,5\nRELIANCE,3\nTCS,2", ["HAL.NS", "RELIANCE.NS", "TCS.NS"]),
        ("Symbol,Value\nHAL,5\nSLB,3\nKO,2", ["HAL", "SLB", "KO"]),
        ("Symbol,Value\nAAPL,5\nAPPLEE,3", ["AAPL", ""]),
        ("Symbol,Value\nRY,1\nTD,1\nENB,1\nH,1\nL,1", ["RY.TO", "TD.TO", "ENB.TO", "H.TO", "L.TO"]),
        ("Symbol,Value\nAAPL,1\nMSFT,1\nT,1\nH,1\nL,1", ["AAPL", "MSFT", "T", "H", "L"]),
        ("Symbol,Value\nCBA,$5\nCSL,$5\nWES,$5\nNAB,$5", ["CBA.AX", "CSL.AX", "WES.AX", "NAB.AX"]),
        ("Symbol,Name,Value\nAAL,Anglo American plc,5\nKO,Coca-Cola Company,5", ["AAL.L", "KO"]),
        ("Symbol,Value,Currency\nT,5,CAD\nF,5,USD\nMG,9,CAD", ["T.TO", "F", "MG.TO"]),
        ("Symbol,Exchange,Value\nCSL,ASX,5\nWES,NYSE,5", ["CSL.AX", "WES"]),
        ("Symbol,ISIN,Value\nMC,FR0000121014,5\nV,US92826C8394,5", ["MC.PA", "V"]),
        ("Symbol,Name,Value,Currency\nMRK,Merck KGaA,5,EUR\nPG,Procter & Gamble,5,EUR", ["MRK.DE", "PG"]),
        (
            "Symbol,Name,Value (£)\nMSFT,Microsoft Corp,5\nTSCO,Tesco plc,5\nBA,BAE Systems,5",
            ["MSFT", "TSCO.L", "BA.L"],
        ),
        ("Symbol,Name,Value,Currency\nGOLD,Global X Physical Gold,5,AUD\nAPA,APA Group,5,AUD", ["gold", "APA.AX"]),
        ("Symbol,Name,Value\nFB,FACEBOOK INC CLASS A,5\nF,FORD MTR CO DEL,5\nGE,GE AEROSPACE,5", ["META", "F", "GE"]),
        ("Symbol,Exchange,Name,Shares,Price,Currency\nCASH,TSX,High Interest Savings ETF,6,50,CAD", ["cash in CAD"]),
        ("Symbol,Exchange,Name,Value,Currency\nMETA,TSX,Meta CDR (CAD Hedged),5,CAD", ["META"]),
        ("Symbol,Value\nBTC,5\nLTC,5\nKO,5", ["BTC-USD", "ether, with more risk of its own", "KO"]),
        ("Symbol,Value\nO,5\nLTC,5", ["O", "LTC"]),
        ("As of 4:30 pm Sydney Time\nCode,Units,Last $,Mkt Value $\nVTS,1,5,5", ["US stocks"]),
        ("Symbol,Name,Value\nSPX,S&P 500 INDEX,$5", ["the S&P 500"]),
        ("Symbol,Value\nRELIANCE,5\nGOLDCASE-E,5\n925QQF26-F,5", ["RELIANCE.NS", "gold", ""]),
        ("Symbol,Value\nRELIANCE,5\nSGBJUN29II-GB,5\nLIQUIDBEES,5", ["RELIANCE.NS", "gold", "cash in INR"]),
        ("Name,ISIN,Value\nNEBIUS GROUP NV CLASS A,NL0009805522,5", ["NBIS"]),
        ("Name,Value\nGold,5\nMicrosoft,5\nGOLD,5\nFamily firm,5", ["gold", "MSFT", "", ""]),
        ("Name,ISIN,Value\nQuillon AB,SE0099999991,5", ["a typical Swedish share"]),
    ],
)
def test_a_list(text, expected):
    assert taken_for(text) == expected


@pytest.mark.parametrize(
    ("text", "symbol"),
    {
        "922908363": "VOO",
        "US0378331005": "AAPL",
        "VTIAX": "VXUS",
        "NOVO-B.CO": "NVO",
        "TCEHY": "0700.HK",
        "Apple Inc Com Stk NPV *R": "AAPL",
        "JP MORGAN CHASE & CO COM": "JPM",
        "TAIWAN SEMICON.MANU.ADR/5": "TSM",
        "Northern Trust Corp": "NTRS",
        "Target": "TGT",
        "US Series I Savings Bond": "",
        "APPLE INC 3.25% 02/23/2039": "",
        "BANK OF AMERICA CORP PFD SER L": "",
    }.items(),
)
def test_a_code_or_a_name_alone(text, symbol):
    assert meant(text).symbol == symbol


def test_a_doubt_is_a_warning_and_a_toss_up_is_a_question():
    assert any(
        note.alarm and "taken for Facebook" in note for note in assess_portfolio(file("Symbol,Value\nFB,5")).notes
    )
    asked = assess_portfolio(file("Symbol,Name,Value,Currency\nGOLD,,5,USD")).securities["GOLD"]
    assert (asked.exposure, asked.choices[0]) == (None, "GOLD")


@pytest.mark.parametrize(
    ("row", "warned"), [("MSFT,Tesla Inc,5,USD", True), ("TSLA,Tesla Inc,5,USD", False), ("TL0,Tesla Inc,5,EUR", False)]
)
def test_a_name_that_overrules_another_companys_symbol_gets_a_warning(row, warned):
    result = assess_portfolio(file(f"Symbol,Name,Value,Currency\n{row}"))
    assert result.securities[row.partition(",")[0]].symbol == "TSLA"
    assert any(note.alarm and "is the symbol of" in note for note in result.notes) == warned


def test_the_catalogue_was_filed_by_todays_rules_for_names():
    rows = pd.read_parquet(catalogue.FILE).query("key != ''")[::20]
    assert list(map(catalogue.search_key, rows["name"], rows["kind"])) == rows["key"].tolist()
