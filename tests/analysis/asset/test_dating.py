"""A table's dates have one meaning, found from all of its columns."""

import re

import numpy as np
import pandas as pd
import pytest

from betacore import estimate, load
from betacore.analysis.asset.currency import convert, with_currencies
from betacore.inputs.series.corrections import Correction
from betacore.reference import exchange_rates
from tests.samples import file, prices, true_beta

RANDOM = np.random.default_rng(1)
DAYS = pd.bdate_range("2016-01-04", "2020-12-31", name="Date")
DAYS = DAYS[~DAYS.strftime("%m%d").isin(["0101", "1225"])]
INDEX = RANDOM.normal(0, 0.01, len(DAYS))
# Each stock follows the market too loosely to show alone what its dates mean.
STOCKS = [f"S{letter}" for letter in "ABCDEFGHIJKLMNOPQRST"]
MOVES = {name: 0.6 * INDEX + RANDOM.normal(0, 0.025, len(DAYS)) for name in STOCKS} | {"SPX": INDEX}
DAILY = 100 * (1 + pd.DataFrame(MOVES, DAYS)).cumprod()
MONTHS = DAILY.resample("MS")


def fit(*tables, **told):
    corrections = [Correction(*item) for item in told.items()]
    return estimate(load(*(file(table, f"{n}.csv") for n, table in enumerate(tables)), corrections=corrections), "SPX")


def assert_betas(result, table):
    assert result.table["beta"].to_dict() == pytest.approx(
        {name: true_beta(table, name) for name in result.table.index}
    )


def alarms_on(result, name):
    return " ".join(note for note in result.notes_on(name) if note.alarm)


@pytest.mark.parametrize("table", [MONTHS.first(), MONTHS.last()], ids=["first days", "closes"])
def test_every_column_is_paired_alike_with_a_daily_series(table):
    for result in (fit(table[STOCKS], DAILY[["SPX"]]), fit(DAILY[STOCKS], table[["SPX"]])):
        assert_betas(result, table)
        assert not any(note.alarm for note in result.notes)
        assert sum("fit far better" in note for note in result.notes) == 1


@pytest.mark.parametrize("in_one_file", [False, True])
@pytest.mark.parametrize(
    ("index", "said"), [(MONTHS.first(), "apart in each month"), (MONTHS.mean(), "average|not settle")]
)
def test_closes_against_an_index_of_other_days_warn_every_asset(index, said, in_one_file):
    tables = MONTHS.last()[STOCKS], index[["SPX"]]
    result = fit(pd.concat(tables, axis=1)) if in_one_file else fit(*tables)
    assert all(re.search(said, alarms_on(result, name)) for name in STOCKS)


def test_tables_that_are_dated_alike_pair_up_without_a_word():
    result = fit(MONTHS.first()[STOCKS], MONTHS.first()[["SPX"]])
    assert_betas(result, MONTHS.first())
    assert result.notes == []


def test_a_note_claims_no_evidence_that_was_not_found():
    unrelated = prices(len(DAYS), seed=4, start="2016-01-04")[["AAA"]].resample("MS").last()
    assert "usual for such dates" in " ".join(fit(unrelated, DAILY[["SPX"]]).notes)


def test_the_user_can_say_what_the_dates_mean():
    assert_betas(fit(MONTHS.first()[["SA"]], DAILY[["SPX"]], dating="first-trading-day"), MONTHS.first())


@pytest.mark.parametrize("row", [0, -1], ids=["first days", "closes"])
def test_conversion_takes_the_rates_of_the_days_that_the_prices_are_of(row):
    days, rates = exchange_rates.daily_rates("USD", "GBP")
    rate = pd.Series(rates, pd.DatetimeIndex(days))["2016":"2020"]
    dollars = prices(len(rate))[["AAA", "SPX"]].set_axis(rate.index)
    months = dollars.assign(pounds=dollars["AAA"] * rate).groupby(rate.index.to_period("M"))
    table = months.nth(row).set_axis(months.nth(0).index)
    dataset = load(file(table[["pounds", "SPX"]].rename(columns={"pounds": "AAA"})))
    assert_betas(estimate(convert(with_currencies(dataset, {"AAA": "GBP"}), "USD")), table)


@pytest.mark.parametrize(("period", "last"), [("BME", "2020-10-01"), ("BME", "2020-10-14"), ("W-FRI", "2020-10-05")])
def test_a_last_return_of_part_of_a_period_is_left_out(period, last):
    whole = DAILY[:last].resample(period).last()[:-1]
    returns = pd.concat([whole, DAILY[last:last]])[["SA"]].pct_change()[1:]
    assert_betas(fit(returns, DAILY[["SPX"]]), whole)


@pytest.mark.parametrize(("level", "year"), [(0.08, 2018), (0.08, 2020), (0.15, 2017)])
def test_a_small_yield_that_could_be_in_either_unit_is_a_warning(level, year):
    table = DAILY.loc[str(year), ["SA", "SPX"]]
    bills = pd.Series(level + 0.02 * np.sin(np.arange(len(table)) / 30), table.index, name="Rate").round(2)
    result = estimate(load(file(table), file(bills, "bills.csv")), risk_free="Rate")
    assert "in percent or in fractions" in alarms_on(result, "SA")
