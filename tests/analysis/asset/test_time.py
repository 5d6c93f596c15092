"""Uneven spacing, gaps, and dates that do not mean their period's end."""

import re

import numpy as np
import pandas as pd
import pytest

from betacore import BetaError, estimate, load
from betacore.analysis.asset.faults.checks import adjust_splits
from tests.samples import file, ols, prices, returns, true_beta

DAILY = prices(2609, start="2012-01-02")  # to 2021-12-30
INDEX = DAILY[["SPX"]]


def fit(*tables, **settings):
    return estimate(load(*(file(table, f"{n}.csv") for n, table in enumerate(tables))), "SPX", assets="AAA", **settings)


def row(result):
    return result.table.loc["AAA"]


def alarms(result):
    return " ".join(note for note in result.notes if note.alarm)


@pytest.mark.parametrize("period", ["W", "M", "Q"])
@pytest.mark.parametrize("coarse", ["AAA", "SPX"])
def test_the_returns_decide_what_a_date_at_a_periods_start_means(period, coarse):
    groups, other = (
        DAILY[:"2021-09-30"].groupby(DAILY[:"2021-09-30"].index.to_period(period)),
        DAILY.drop(columns=coarse),
    )
    firsts = groups.head(1)
    bars = groups.tail(1).set_axis(firsts.index)[:-1]
    for table, said in ((firsts, "those very days|first trading day"), (bars, "'s close")):
        result = fit(table[[coarse]], other)
        assert row(result)["beta"] == pytest.approx(true_beta(table))
        assert re.search(said, " ".join(result.notes))
        assert not alarms(result)


def test_first_days_meet_a_monthly_index_at_the_close_before():
    months = DAILY.groupby(DAILY.index.to_period("M"))
    result = fit(months.head(1)[["AAA"]], months.tail(1)[["SPX"]])
    assert row(result)["beta"] == pytest.approx(true_beta(months.head(1)), abs=0.2)
    assert "about 1 day apart in each month" in alarms(result)


def test_a_pairing_that_the_returns_do_not_settle_is_a_warning():
    unrelated = prices(2609, seed=5, start="2012-01-02")[:"2014"]
    assert "do not settle" in alarms(fit(unrelated.groupby(unrelated.index.to_period("M")).head(1)[["AAA"]], INDEX))


UNEVEN = {
    "fortnightly": DAILY[DAILY.index.day_of_week == 4][::2],
    "half-yearly": DAILY.resample("BME").last()[5:-1:6],
    "monthly, then daily": pd.concat([DAILY.resample("BME").last()[:"2019"], DAILY["2020":]]),
    "every other day": DAILY[::2],
}


@pytest.mark.parametrize("table", UNEVEN.values(), ids=UNEVEN)
def test_annual_figures_count_the_time_that_passed(table):
    result, moves = fit(table[["AAA"]], INDEX, risk_free=0.05), table.pct_change()[1:]
    years = table.index.diff()[1:].days.to_numpy() / 365.25
    excess = moves.sub(1.05**years - 1, axis=0)
    alpha = ols(excess["AAA"], excess["SPX"]).params["const"]
    assert row(result)[["annual_return", "volatility", "alpha_annual"]].tolist() == pytest.approx(
        [
            moves["AAA"].sum() / years.sum(),
            moves["AAA"].std() / years.mean() ** 0.5,
            (1 + alpha) ** (1 / years.mean()) - 1,
        ],
        rel=0.01,
    )
    assert "gap" not in alarms(result)


def test_a_rate_per_period_is_converted_to_the_fits_frequency():
    monthly = pd.Series(0.004, pd.date_range("2011-12-31", "2022-01-31", freq="ME"), name="RF")
    for frequency, table, want in (
        ("daily", DAILY, 1.004 ** (12 / 252) - 1),
        ("quarterly", DAILY, 1.004**3 - 1),
        (None, UNEVEN["fortnightly"], 1.004 ** (14 / 30.44) - 1),
    ):
        sample = fit(table, monthly, risk_free="RF", frequency=frequency).sample("AAA")
        assert sample.risk_free.mean() == pytest.approx(want, rel=0.005)


def test_a_gap_is_named_and_is_no_split():
    stock = DAILY["AAA"].mask((DAILY.index >= "2015") & (DAILY.index < "2017"))
    stock["2017":] *= 2 * stock[:"2014"].iloc[-1] / stock["2017":].iloc[0]
    result = fit(DAILY.assign(AAA=stock))
    assert "no prices between 2014-12-31 and 2017-01-02" in alarms(result)
    assert not result.splits


def test_a_history_that_ended_long_ago():
    table = DAILY.assign(AAA=DAILY["AAA"][:"2018"])
    assert "ends on 2018-12-31" in alarms(fit(table, preset="yahoo"))
    assert not alarms(fit(table, preset="yahoo", end="2018"))
    assert "ends on 2018-12-31" in " ".join(fit(table).notes)
    assert not alarms(fit(table))


def test_a_daily_preset_does_not_reach_back_into_monthly_rows():
    table = pd.concat([DAILY.resample("BME").last()[:"2021-06"], DAILY["2021-07":]])
    assert row(fit(table, preset="daily"))["start"] > pd.Timestamp("2020-10")


def test_a_hole_in_a_yield_is_not_carried_across():
    yields = pd.Series(2.25, DAILY.index, name="DTB3").drop(DAILY["2015":"2018"].index)
    result = fit(DAILY, yields, risk_free="DTB3")
    assert "DTB3 has a gap from 2014-12-31 to 2019-01-01" in alarms(result)
    assert not np.isin(result.sample("AAA").dates, DAILY["2015-06":"2018"].index).any()


@pytest.mark.parametrize("level", [1, 10, 25, 100])
def test_a_cash_fund_is_not_a_yield(level):
    fund = pd.Series(level * 1.01 ** (np.arange(len(DAILY)) / 252), DAILY.index, name="MYCASH")
    assert fit(DAILY, fund, risk_free="MYCASH").sample("AAA").risk_free.mean() == pytest.approx(1.01 ** (1 / 252) - 1)


def test_an_earlier_close_is_a_warning_with_the_weekly_and_dimson_figures():
    moves = returns(750)
    moves["AAA"] = moves["AAA"] - 0.9 * moves["SPX"] + 0.4 * moves["SPX"].shift().fillna(0)
    table = 100 * (1 + moves).cumprod()
    total = (
        ols(moves["AAA"][1:], pd.concat([moves["SPX"].shift(n) for n in (0, 1, -1)], axis=1)[1:]).params.iloc[1:3].sum()
    )
    weekly = true_beta(table.resample("W-FRI").last())
    assert f"(Dimson), it is {total:.2f}; on weekly returns, {weekly:.2f}" in alarms(fit(table))
    assert not alarms(fit(table, frequency="weekly"))


def test_stretches_in_pence_are_adjusted_like_splits():
    days = np.arange(len(DAILY))
    result = fit(DAILY.assign(AAA=DAILY["AAA"] * np.where((days < 300) | (days // 100 == 9), 100, 1)))
    assert "pence and pounds" in alarms(result)
    assert estimate(adjust_splits(result.dataset, result.splits)).table.loc["AAA", "beta"] == pytest.approx(
        true_beta(DAILY)
    )


@pytest.mark.parametrize(
    ("start", "first"),
    [
        ("1/17/19", "2019-01-17"),
        ("Apr 2019", "2019-04-01"),
        ("2019Q2", "2019-04-01"),
        ("Q2 2019", "2019-04-01"),
        ("201904", "2019-04-01"),
        (2019, "2019-01-01"),
        (pd.Period("2019-04"), "2019-04-01"),
        ("April 17, 2019", "2019-04-17"),
        ("20190417", "2019-04-17"),
    ],
)
def test_a_start_is_the_first_day_that_it_names(start, first):
    assert row(fit(DAILY, start=start))["start"] == pd.Timestamp(first)


def test_a_bar_dated_the_first_counts_as_its_months_end():
    bars = DAILY.resample("ME").last().to_period("M").to_timestamp()
    assert row(fit(bars, start="2019-01-15", end="2019-07-02"))["observations"] == 6
    assert row(fit(bars, start="2019-01-15", end="2019-08-30"))["observations"] == 8
    with pytest.raises(BetaError, match="chosen dates"):
        fit(bars, start="2019-01-15", end="2019-03-02")


def assert_matches_by_hand(result, table):
    """Beta, and the annual figures by the time that passed."""
    moves = table["AAA"].pct_change().dropna()
    per_year = len(moves) / ((table.index[-1] - table.index[0]).days / 365.25)
    assert row(result)["beta"] == pytest.approx(true_beta(table))
    assert row(result)["observations"] == len(moves)
    assert row(result)["volatility"] == pytest.approx(moves.std() * per_year**0.5, rel=0.02)


@pytest.mark.parametrize("step", [7, 10, 15, 20, 21, 42])
def test_prices_taken_every_few_days_keep_their_own_dates(step):
    table = DAILY[2::step]
    assert_matches_by_hand(fit(table[["AAA"]], INDEX), table)
    assert_matches_by_hand(fit(table), table)


def test_returns_are_paired_over_the_days_that_they_cover():
    wednesdays, fortnights = DAILY[2::5], DAILY[4::10]
    assert_matches_by_hand(fit(wednesdays[["AAA"]].pct_change()[1:], INDEX), wednesdays)
    assert_matches_by_hand(fit(fortnights.pct_change()[1:]), fortnights)


def test_monthly_returns_that_are_only_labelled_the_15th_cover_their_month():
    months = DAILY[:"2021-11"].resample("ME").last()
    labelled = months[["AAA"]].pct_change()[1:].rename(lambda day: day.replace(day=15))
    assert row(fit(labelled, INDEX))["beta"] == pytest.approx(true_beta(months))


def test_a_week_that_is_labelled_by_its_sunday_closes_on_friday():
    weeks = DAILY[:"2021-12-17"].resample("W").last()
    assert row(fit(weeks[["AAA"]], INDEX))["beta"] == pytest.approx(true_beta(weeks), abs=0.03)


def test_wednesdays_against_fridays_are_a_warning():
    assert "about 2 days apart in each week" in alarms(fit(DAILY[2::5][["AAA"]], INDEX[4::5]))


@pytest.mark.parametrize(("year", "bills", "doubtful"), [(2014, 0.06, True), (2018, 0.02, False), (2018, 2.0, False)])
def test_a_yield_whose_unit_does_not_suit_its_years_is_a_warning(year, bills, doubtful):
    table = DAILY.loc[str(year)].assign(rf=lambda days: bills * (1 + 0.1 * np.sin(np.arange(len(days)) / 20)))
    assert ("in percent or in fractions" in alarms(fit(table, risk_free="rf"))) == doubtful


def test_estimate_takes_what_pandas_users_have():
    weeks = DAILY.groupby(DAILY.index.to_period("W")).last()
    assert row(estimate(weeks))["beta"] == pytest.approx(true_beta(weeks))
    bills = pd.Series(4 + np.sin(np.arange(len(DAILY)) / 50), DAILY.index)
    result = estimate(dict(DAILY.items()), frequency="M", risk_free=bills)
    assert row(result)["frequency"] == "monthly"
    assert result.sample("AAA").risk_free.mean() == pytest.approx(1.04 ** (1 / 12) - 1, rel=0.03)
