import pytest

from betacore.domain.accounts import sounds_sheltered
from betacore.inputs.holdings.rows.contracts import read_contract
from tests.inputs.holdings.reading import read


@pytest.mark.parametrize(
    "text",
    [
        "AAA   270115C00042500",
        "-AAA270115C42.5",
        "AAA 01/15/2027 42.50 C",
        "AAA 15JAN27 42.5 C",
        "AAA Jan 15 '27 $42.50 Call",
        "AAA 1/15/2027 Call $42.50",
        "CALL (AAA) QUILL INC JAN 15 27 $42.5 (100 SHS)",
    ],
)
def test_each_brokers_spelling_of_one_call(text):
    assert read_contract(text)[:5] == ("AAA", "call", 100, 42.5, "2027-01-15")


def test_futures_and_their_options_have_their_own_multipliers():
    assert read_contract("/ESH7")[:3] == read_contract("ESH7")[:3] == ("/ES", "future", 50)
    assert read_contract("./MESH7EX3F7 270115P5400")[:4] == ("/MES", "put", 5, 5400)


def test_options_under_their_symbol_take_it_and_a_positions_delta_is_made_a_shares():
    options = read(
        "Instrument,Qty,Mark,Delta\nAAA,,,15\nQUILL INC COM,100,40,100\n"
        "100 JAN 27 45 CALL,-2,1.5,-60\n100 JAN 27 35 PUT,1,1,-25\n"
    ).portfolio.options
    assert options[["underlying", "strike", "units", "value", "delta"]].to_numpy().tolist() == [
        ["AAA", 45, -200, -300, 0.3],
        ["AAA", 35, 100, 100, -0.25],
    ]


@pytest.mark.parametrize(
    ("text", "accounts"),
    [
        ("Account Number,Account Name,Symbol,Value\n11,IRA,AAA,5\n22,Joint,AAA,7\n", ["IRA", "Joint"]),
        ("Account Number,Account Name,Symbol,Value\n91111,IRA,AAA,5\n92222,IRA,AAA,7\n", ["IRA 1111", "IRA 2222"]),
        ("Account,Account Type,Symbol,Value\nMine,TFSA,AAA,5\nOurs,Margin,AAA,7\n", ["Mine TFSA", "Ours"]),
        (
            "Individual ...123\nSymbol,Value\nAAA,5\n\nRoth ...456\nSymbol,Value\nAAA,7\n",
            ["Individual ...123", "Roth ...456"],
        ),
    ],
)
def test_accounts_are_kept_apart_and_added_up_in_the_table(text, accounts):
    holdings = read(text)
    assert holdings.portfolio.positions[["account", "amount"]].to_numpy().tolist() == [
        [accounts[0], 5],
        [accounts[1], 7],
    ]
    assert holdings.table["value"].to_dict() == {"AAA": 12}


def test_a_name_tells_whether_an_account_is_sheltered():
    sheltered = [
        "Rollover IRA",
        "Acme 401(k)",
        "403b",
        "His HSA",
        "Stocks & Shares ISA",
        "HL SIPP",
        "RRSP",
        "PEA",
        "Super",
    ]
    taxable = [
        "Individual - TOD",
        "Lisa's brokerage",
        "Non-retirement",
        "Joint WROS",
        "Miranda",
        "Margin",
        "",
        "Sep 2026 cash",
    ]
    assert [name for name in sheltered + taxable if sounds_sheltered(name)] == sheltered


def test_a_plans_line_for_its_brokerage_account_is_not_counted_twice():
    text = (
        "Account Name,Symbol,Value\nPlan,AAA,50\nPlan,BROKERAGELINK,100\nBrokerageLink,BBB,70\nBrokerageLink,CCC,31\n"
    )
    assert list(read(text).table.index) == ["AAA", "BBB", "CCC"]
