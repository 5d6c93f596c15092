"""People's own workbooks give their data, and none of their workings."""

import numpy as np
import pandas as pd
import pytest

from betacore import BetaError, estimate, load
from betacore.inputs.series.corrections import Correction
from tests.inputs.series.sheets import accounts, block, workbook
from tests.samples import file, ols, prices, returns, true_beta

TABLE = prices(60, freq="W-FRI", scale=2)
PAIR, MOVES = TABLE[["AAA", "SPX"]], TABLE[["AAA", "SPX"]].pct_change()
RANDOM = np.random.default_rng(5)
RATE = pd.Series(0.0005 + np.cumsum(RANDOM.normal(0, 1e-5, 60)), TABLE.index)
BACKWARDS = PAIR.iloc[::-1]
MATRIX = [["", "AAA", "SPX"], ["AAA", 0.0016, 0.0005], ["SPX", 0.0005, 0.0004]]
REGRESSION = [["SUMMARY OUTPUT"], [], ["Multiple R", 0.81], ["R Square", 0.66], [], ["Observation", "Predicted Y"]]
REGRESSION += [[n, value] for n, value in enumerate(RANDOM.normal(0, 0.02, 59), 1)]


def priced(name):
    return pd.DataFrame({"Close": TABLE[name], "Return": TABLE[name].pct_change()})


def beside(**columns):
    return {"Data": {"A1": block(PAIR.assign(**columns))}}


LAYOUTS = {
    "a title over the dates": {
        "Data": {"B2": block(priced("AAA"), ["AAA"]), "F2": block(priced("SPX"), ["SPX"], dates=False)}
    },
    "titles in words, over a blank row": {
        "Data": {
            "A1": [["Regression beta, 2 years"]],
            "A3": block(priced("AAA"), ["AAA Weekly Returns"], []),
            "E3": block(priced("SPX"), ["SPX Returns"], [], dates=False),
        }
    },
    "titles over each block's last column": {
        "Data": {"A1": block(priced("AAA"), ["", "", "AAA"]), "E1": block(priced("SPX"), ["", "SPX"], dates=False)}
    },
    "long titles over different labels": {
        "Data": {
            "A1": block(TABLE["AAA"].rename("Price"), ["", "AAA" + " " * 20 + "Weekly Historical Closing Prices"], []),
            "D1": block(TABLE["SPX"].rename("Close"), ["SPX"], [], dates=False),
        }
    },
    "statistics between the header and the data": {
        "Data": {"A1": [["Date", "AAA", "SPX"], *[["Mean", 0.5, 0.25]] * 10, []], "A13": block(PAIR)[1:]}
    },
    "the market first, each with its dates": {
        "Data": {"A1": block(priced("SPX"), ["SPX"], []), "E3": block(priced("AAA").iloc[::-1], ["AAA"], [])}
    },
    "an empty column between all": {
        "Data": {
            "B4": [["Date"], [], *([day] for day in TABLE.index)],
            **{
                f"{letter}3": [[name], [label], [], *([value] for value in priced(owner)[label])]
                for letter, name, owner, label in [
                    ("D", "AAA", "AAA", "Close"),
                    ("F", "", "AAA", "Return"),
                    ("H", "SPX", "SPX", "Close"),
                    ("J", "", "SPX", "Return"),
                ]
            },
        }
    },
    "fields over names": {
        "Data": {"A1": block(PAIR, ["", "Prices"]), "E1": block(MOVES, ["Weekly Returns"], dates=False)}
    },
    "unknown words over repeated names": {
        "Data": {"A1": block(PAIR, ["", "Kursy"]), "E1": block(MOVES, ["Zmiany"], dates=False)}
    },
    "raw data with no names, and its named copy": {
        "Raw": {"A1": block(TABLE["AAA"].rename("Close")), "E1": block(TABLE["SPX"].rename("Close"))},
        "Beta": {"A1": block(PAIR)},
    },
    "only the returns have a title": {"Data": {"A2": block(PAIR), "E1": block(MOVES, ["Returns"], dates=False)}},
    "the same names twice": {"Data": {"A1": block(PAIR), "E1": block(MOVES, dates=False)}},
    "a matrix to the right": {"Data": {"A1": block(PAIR), "E1": MATRIX}},
    "a matrix to the left": {"Data": {"A1": MATRIX, "E1": block(PAIR)}},
    "a matrix below": {"Data": {"A1": block(PAIR), "A65": MATRIX}},
    "a matrix above": {"Data": {"A1": MATRIX, "A7": block(PAIR)}},
    "a regression's output": {"Data": {"A1": block(PAIR), "E1": REGRESSION}},
    "a lone cell that touches": {"Data": {"A1": block(PAIR), "D1": [["Market return"], [0.11]]}},
    "a lone date": {
        "Data": {"A3": block(TABLE["AAA"]), "C1": [[TABLE.index[-1]]], "D3": block(TABLE["SPX"], dates=False)}
    },
    "a frontier": {
        "Data": {"A1": block(PAIR), "E1": [["Mix", "Risk"], *([n / 20, 0.1 + (n - 8) ** 2 / 900] for n in range(21))]}
    },
    "a simulation": {"Data": {"A1": block(PAIR), "E1": [["Draw"], *([v] for v in RANDOM.normal(0, 0.02, 400))]}},
    "returns under odd names": beside(ra=MOVES["AAA"], rb=100 * np.log1p(MOVES["SPX"])),
    "returns taken backwards": {"Data": {"A1": block(BACKWARDS.join(BACKWARDS.pct_change().add_prefix("R ")))}},
    "excess returns": beside(**{"Stock - Rf": MOVES["AAA"] - RATE, "Market premium": MOVES["SPX"] - RATE}),
    "squares and products": beside(
        u=(MOVES["AAA"] - MOVES["AAA"].mean()) ** 2, w=(MOVES - MOVES.mean()).prod(axis=1, min_count=2)
    ),
    "residuals": beside(e=MOVES["AAA"] - 1.4 * MOVES["SPX"] - 0.001),
    "a moving average that stands apart": {
        "Data": {"A1": block(PAIR), "E1": block(PAIR["AAA"].rolling(6).mean().rename("Trend"), dates=False)}
    },
    "a copy in another currency": beside(**{"AAA (EUR)": PAIR["AAA"] * np.exp(RANDOM.normal(0, 0.012, 60).cumsum())}),
    "Solver's settings": {"Data": {"A1": block(PAIR), "XFD1048550": [[1e-6], [1], ["Auto"]]}},
    "sorted returns": beside(Ordered=np.sort(MOVES["AAA"])),
    "a holding's value, and a rebased index": beside(
        Holding=37 * PAIR["AAA"], Base=100 * PAIR["SPX"] / PAIR["SPX"].iloc[0]
    ),
    "accounts and yearly returns": {
        "Income": {"A1": accounts()},
        "Rm": {"B3": [["Year", "Market"], *([2000 + n, value] for n, value in enumerate(RANDOM.normal(0.1, 0.2, 22)))]},
        "Beta": {"A1": block(PAIR)},
    },
    "prices under the accounts": {"Model": {"A1": [*accounts(), *[["Line", 1.5, 2.5]] * 120], "A135": block(PAIR)}},
    "returns on an earlier sheet": {"Returns": {"A1": block(MOVES)}, "Prices": {"A1": block(PAIR)}},
    "volumes on a later sheet": {
        "Prices": {"A1": block(PAIR)},
        "Volume": {"A1": block(PAIR * 0 + RANDOM.integers(9000, 11000, (60, 2)))},
    },
    "a list of dividends": {
        "Prices": {"A1": block(PAIR), "F1": block(pd.Series(0.25, TABLE.index[::13], name="Dividend"))}
    },
    "the index again, daily and dated otherwise": {
        "Index": {"A1": block(TABLE["SPX"].shift(-4, freq="D").asfreq("B").interpolate().rename("Close"))},
        "Beta": {"A1": block(PAIR)},
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_workbook_gives_its_one_asset(layout):
    dataset = load(workbook(**LAYOUTS[layout]))
    result = estimate(dataset)
    assert (result.market, sorted(dataset.names)) == ("SPX", ["AAA", "SPX"])
    assert result.table.loc["AAA", ["beta", "observations"]].tolist() == pytest.approx([true_beta(TABLE), 59])
    assert not [note for note in dataset.notes if note.alarm]
    assert sum("Set aside" in note for note in dataset.notes) <= 1


@pytest.mark.parametrize("stock", ["Stock", "Close"])
def test_a_sheet_for_each_stock_has_one_market(stock):
    sheets = {
        name: {"A1": block(TABLE[[name, "SPX"]].set_axis([stock, "Market"], axis=1), ["Beta calculation"])}
        for name in ("AAA", "BBB")
    }
    result = estimate(load(workbook(**sheets)))
    assert result.table["beta"].tolist() == pytest.approx([true_beta(TABLE), true_beta(TABLE, "BBB")])
    assert "BBB" in result.table.index[1]


def test_sheets_with_different_markets_of_one_name_get_a_warning():
    other = prices(60, freq="W-FRI", seed=3)
    sheets = {
        n: {"A1": block(t[[n, "SPX"]].rename(columns={"SPX": "Market"}))} for n, t in (("AAA", TABLE), ("BBB", other))
    }
    assert any(note.alarm and "which market" in note for note in load(workbook(**sheets)).notes)


def test_a_title_never_names_the_next_block():
    sheet = {"A2": block(priced("AAA")), "E1": block(priced("SPX"), ["Market"], dates=False)}
    result = estimate(load(workbook("AAA.xlsx", Sheet1=sheet)))
    assert result.table["beta"].to_dict() == pytest.approx({"AAA": true_beta(TABLE)})


def test_a_market_named_by_a_guess_is_asked_about_when_it_is_the_wilder():
    sheet = {"A1": block(priced("AAA"), ["Market"]), "E1": block(priced("SPX"), ["Quillon"], dates=False)}
    with pytest.raises(BetaError, match="which series is the market"):
        estimate(load(workbook(Data=sheet)))


def test_the_workings_say_which_series_is_the_market():
    table = PAIR.rename(columns={"SPX": "Basket"}).assign(**{"Market return": MOVES["SPX"]})
    result = estimate(load(file(table)))
    assert (result.market, result.table["beta"].tolist()) == ("Basket", pytest.approx([true_beta(TABLE)]))


def test_a_young_stock_that_stands_apart_is_data():
    young = TABLE["BBB"].mask(np.arange(60) < 40)
    dataset = load(workbook(Data={"A1": block(PAIR), "E1": block(young, dates=False)}))
    assert estimate(dataset).table.loc["BBB", "beta"] == pytest.approx(true_beta(TABLE[40:], "BBB"))


@pytest.mark.parametrize("beta", [1.0, 1.5])
def test_a_fund_that_follows_its_index_closely_is_no_working(beta):
    fund = beta * MOVES["SPX"] + RANDOM.normal(0, 3e-4, 60)
    table = estimate(load(file(PAIR.assign(Tracker=fund)))).table
    assert table.loc["Tracker", "beta"] == pytest.approx(ols(fund, MOVES["SPX"]).params.iloc[1])


def test_the_markets_returns_beside_an_index_funds_prices_are_no_working():
    fund = 50 * (1 + MOVES["SPX"].fillna(0) + RANDOM.normal(0, 3e-4, 60)).cumprod()
    assert estimate(load(file(pd.DataFrame({"Tracker": fund, "Market": MOVES["SPX"]})))).market == "Market"


def test_a_share_class_in_proportion_is_data():
    assert load(file(PAIR.assign(AAB=PAIR["AAA"][20:] / 5))).names == ["AAA", "SPX", "AAB"]


def test_later_tables_of_the_same_names_do_not_displace_the_returns():
    moves = returns(60, freq="ME", scale=4)
    text = (100 * moves).to_csv() + "\nAverage firm size\n" + (500 * (0.998 + moves).cumprod()).to_csv()
    np.testing.assert_allclose(load(file(text)).series["AAA"].values, moves["AAA"])


def test_an_investments_growth_does_not_displace_its_returns():
    moves = returns(60, freq="ME", scale=4)[["AAA", "SPX"]]
    assert load(file(moves.assign(Wealth=1000 * (1 + moves["AAA"]).cumprod()))).names == ["AAA", "SPX"]


def test_what_was_set_aside_is_found_by_name_and_can_be_kept():
    source = workbook(**beside(Logs=np.log1p(MOVES["AAA"])))
    dataset = load(source)
    expected = ols(np.log1p(MOVES["AAA"]), MOVES["SPX"]).params.iloc[1]
    assert estimate(dataset, assets="logs").table["beta"].tolist() == pytest.approx([expected])
    assert any("Logs (computed from other series)" in note for note in dataset.notes)
    assert load(source, corrections=[Correction("keep", "Logs")]).names == ["AAA", "SPX", "Logs"]


def test_accounts_alone_are_refused():
    with pytest.raises(BetaError, match=r"accounts .* no history"):
        load(workbook(Income={"A1": accounts()}))


def test_undated_returns_beside_accounts_are_the_data():
    dataset = load(workbook(Income={"A1": accounts()}, Beta={"A1": block(MOVES[1:], dates=False), "D1": MATRIX}))
    assert estimate(dataset).table["beta"].to_dict() == pytest.approx({"AAA": true_beta(TABLE)})


def test_formulas_with_no_saved_values_are_pointed_out():
    rows = [["Date", "AAA", "SPX"], *([day, "=1+1", "=2+2"] for day in TABLE.index)]
    with pytest.raises(BetaError, match="120 formulas with no saved value"):
        load(workbook(Data={"A1": rows}))
    assert any("60 formulas" in note for note in load(workbook(**beside(Twice="=B2*2"))).notes)
    assert not any("formula" in note for note in load(workbook(**beside())).notes)


CONFUSING = {
    "Notes": {"A1": block(TABLE["BBB"])},
    "Data": {
        "B2": [["When", "Paid", "Stock", "Other", "Index"]],
        "B3": [["a", "b", "c", "d", "e"]],
        "B4": [[day - pd.Timedelta(days=400), day, *values] for day, *values in TABLE.itertuples()],
    },
}


@pytest.mark.parametrize(("dates", "series"), [("C", "D,F"), ("paid", "Stock, Index")])
def test_the_user_picks_the_sheet_header_dates_and_series(dates, series):
    told = {"sheet": "data", "header": "2", "date-column": dates, "series": series}
    dataset = load(workbook(**CONFUSING), corrections=[Correction(*item) for item in told.items()])
    assert dataset.names == ["Stock", "Index"]
    assert dataset.series["Stock"].dates[0] == TABLE.index[0]
    assert estimate(dataset).table.loc["Stock", "beta"] == pytest.approx(true_beta(TABLE))


def test_a_choice_for_one_sheet_leaves_the_others_alone():
    told = [Correction("header", "2", "Data"), Correction("series", "F", "Data")]
    assert load(workbook(**CONFUSING), corrections=told).names == ["BBB", "Index"]


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("sheet", "Dta", "Choose from Data"),
        ("keep", "Logs", "No series called .Logs. was set aside"),
        ("header", "900", "row from 1 to 60"),
        ("series", "Z", "a letter from A to C"),
        ("date-column", "B", "Column B holds no dates"),
    ],
)
def test_a_choice_that_does_not_fit_says_what_would(setting, value, message):
    with pytest.raises(BetaError, match=message):
        load(workbook(**beside()), corrections=[Correction(setting, value)])
