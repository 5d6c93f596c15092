import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from currency_converter import CurrencyConverter, RateNotFoundError

from betacore import BetaError, assess_portfolio, estimate, load
from betacore.analysis.asset.currency import convert, with_currencies
from betacore.cli import main
from betacore.inputs.online import yahoo
from betacore.inputs.series.loading import combine
from betacore.outputs.report import analysis_report
from betacore.outputs.workbook import analysis_workbook
from tests.samples import file, prices, true_beta
from tests.ui.app import cards, click, open_page, run, texts, upload

TABLE = prices(520, start="2019-01-02")[["AAA", "SPX"]]
ECB = CurrencyConverter()


def rate(day, source="GBP", target="USD"):
    try:
        return ECB.convert(1, source, target, day.date())
    except RateNotFoundError:
        return np.nan


RATES = pd.Series(TABLE.index.map(rate), TABLE.index)
IN_DOLLARS = TABLE.assign(AAA=TABLE["AAA"] * RATES)
LAST = ECB.bounds["USD"].last_date
# Only its last two weeks have no rate.
PAST_THE_END = prices(520, start=pd.Timestamp(LAST) - pd.offsets.BDay(509))[["AAA", "SPX"]]
STOPS = f"rates from EUR to USD end on {LAST}"


def converted(*tables, code="GBP", to="USD"):
    dataset = load(*(file(table, f"{number}.csv") for number, table in enumerate(tables)))
    return estimate(convert(with_currencies(dataset, {"AAA": code}), to), "SPX")


def beta(result):
    return result.table.loc["AAA", "beta"]


def test_prices_are_converted_day_by_day_and_dates_with_no_rate_are_named():
    result = converted(TABLE)
    assert beta(result) == pytest.approx(true_beta(IN_DOLLARS))
    assert f"left out {RATES.isna().sum()} dates with no exchange rate: 2019-04-19" in " ".join(result.notes)
    assert not any(note.alarm for note in result.notes)
    assert beta(converted(TABLE, to="GBP")) == pytest.approx(true_beta(TABLE.assign(SPX=TABLE["SPX"] / RATES)))


def test_monthly_bars_and_returns_take_the_rate_of_their_months_end():
    months = TABLE[:"2020-11"].resample("ME").last()
    want = true_beta(months.assign(AAA=months["AAA"] * RATES.resample("ME").last()))
    assert beta(converted(months)) == pytest.approx(want)
    assert beta(converted(months.to_period("M").to_timestamp())) == pytest.approx(want)
    assert beta(converted(months.pct_change().fillna(0.01))) == pytest.approx(want, abs=1e-6)


def test_a_loaded_rate_serves_a_currency_that_the_ecb_lacks():
    per_dollar = (30 * prices(520, seed=3, start="2019-01-02")["SPX"] / 4000).rename("TWD=X")
    result = converted(TABLE, per_dollar, code="TWD")
    assert result.table["beta"].to_dict() == pytest.approx(
        {"AAA": true_beta(TABLE.assign(AAA=TABLE["AAA"] / per_dollar))}
    )
    assert any(note.alarm and "Fetch TWD=X" in note for note in result.notes_on("AAA"))
    with pytest.raises(BetaError, match="TWDUSD"):
        converted(TABLE, code="TWD")
    with pytest.raises(BetaError, match="other way round"):
        converted(TABLE, RATES.rename("USDGBP"))


def test_the_last_rate_is_never_extended_and_a_warning_has_a_remedy_that_works():
    result = converted(PAST_THE_END, code="EUR")
    assert result.table.loc["AAA", "end"].date() == LAST
    assert [STOPS in note and "EURUSD=X" in note for note in result.notes if note.alarm] == [True]
    newer = pd.Series(ECB.convert(1, "EUR", "USD", LAST), PAST_THE_END.index[-30:], name="EURUSD=X")
    result = converted(PAST_THE_END, newer * np.linspace(1, 1.01, 30), code="EUR")
    assert result.table.loc["AAA", "end"] == PAST_THE_END.index[-1]
    assert not [note for note in result.notes if note.alarm]


def test_the_command_the_pages_and_a_portfolio_give_that_warning(tmp_path, capsys):
    table = PAST_THE_END.rename(columns={"AAA": "AAA.DE"})
    table.to_csv(tmp_path / "prices.csv")
    main(["beta", str(tmp_path / "prices.csv"), "--convert-to", "USD", "--format", "json"])
    assert STOPS in json.loads(capsys.readouterr().out)["warnings"][0]
    holdings = "Symbol,Value\nAAA.DE,1000\n"
    notes = assess_portfolio(file(holdings), convert(load(file(table)), "USD")).notes
    assert any(note.alarm and STOPS in note for note in notes)
    app = upload(open_page("analysis", currency="USD"), data=table)
    assert STOPS in texts(app.warning)
    app = run(app.switch_page("pages/portfolio.py"))
    assert STOPS in texts(upload(app, app.main.file_uploader[0], holdings=holdings).warning)


def around_the_clock(start):
    """AAA in euros, and the rate at the end of each day: between the ECB's fixing and its next, as a real one is."""
    table = prices(520, start=start)[["AAA", "SPX"]]
    fixings = pd.Series([rate(day, "EUR") for day in table.index], table.index).interpolate()
    at_close = ((fixings + fixings.shift(-1)) / 2).rename("EURUSD=X")
    return table.assign(AAA=table["AAA"] / at_close)[1:-2], at_close, true_beta(table[1:-2])


@pytest.mark.parametrize(("start", "is_early"), [("2019-01-02", True), ("2019-01-02", False), ("2009-06-01", True)])
def test_a_file_of_yahoos_rates_is_moved_back_where_it_is_a_day_early(start, is_early):
    table, at_close, want = around_the_clock(start)
    yahoos = at_close.mask((at_close.index >= "2010-08") & is_early, at_close.shift())
    result = converted(table, yahoos.dropna(), code="EUR")
    assert beta(result) == pytest.approx(want, abs=5e-4)
    assert any("moved back a day" in note for note in result.notes_on("AAA")) == is_early


def test_fetched_rates_are_moved_once(fake_yahoo):
    table, at_close, want = around_the_clock("2019-01-02")
    fake_yahoo.add("AAA.DE", table["AAA"], "EUR")
    fake_yahoo.add("^GSPC", table["SPX"])
    fake_yahoo.add("EURUSD=X", at_close.shift().dropna(), zone="Europe/London", opens=0)
    fetched = yahoo.fetch(["AAA.DE", "^GSPC", "EURUSD=X"])
    result = estimate(convert(combine([yahoo.as_reading(fetched.entries, fetched.notes)]), "USD"))
    assert (result.table["beta"].item(), [note for note in result.notes if note.alarm]) == (pytest.approx(want), [])


def test_the_dax_in_dollars_by_a_real_file_of_yahoos_rates(shared):
    indices = pd.read_parquet(shared / "data/world/world_indices.parquet", columns=["^GDAXI", "^GSPC", "EURUSD=X"])
    ours = estimate(convert(load(file(indices)), "USD"), "^GSPC")
    by_hand = indices.assign(AAA=indices["^GDAXI"] * indices["EURUSD=X"].dropna().shift(-1), SPX=indices["^GSPC"])
    assert ours.table["beta"].item() == pytest.approx(true_beta(by_hand[["AAA", "SPX"]]), abs=0.01)


def test_the_workbook_and_the_report_show_the_conversion():
    result = converted(TABLE)
    sheet = openpyxl.load_workbook(io.BytesIO(analysis_workbook(result, "AAA")))["Data"]
    assert [sheet[f"{column}1"].value for column in "HIJ"] == ["AAA price, GBP", "USD per GBP", "AAA price, USD"]
    assert [sheet[f"{column}3"].value for column in "HIJ"] == [
        TABLE["AAA"].iloc[1],
        pytest.approx(RATES.iloc[1]),
        "=H3*I3",
    ]
    assert "converted from GBP to USD, at the ECB" in analysis_report(result, "AAA", 0.1, 0.03)


def test_the_command(tmp_path, capsys):
    TABLE.to_csv(tmp_path / "prices.csv")
    command = ["beta", str(tmp_path / "prices.csv"), "--currency", "AAA=GBp", "--format", "json"]
    main(command)
    assert "priced in GBP, and SPX in USD" in json.loads(capsys.readouterr().out)["warnings"][0]
    main([*command, "--convert-to", "usd"])
    assert json.loads(capsys.readouterr().out)["assets"][0]["beta"] == pytest.approx(true_beta(IN_DOLLARS))


def test_the_page_says_that_they_differ_and_converts_in_one_click():
    app = upload(open_page("analysis"), data=TABLE.rename(columns={"AAA": "AAA.L"}))
    assert "priced in GBP" in texts(app.warning)
    click(app, "Measure in USD")
    assert cards(app)["Volatility"] == f"{IN_DOLLARS['AAA'].dropna().pct_change().std() * 252**0.5:.1%}"
    assert "in USD." in texts(app.caption)
    assert not app.warning


def test_prices_of_each_weeks_first_day_take_that_days_rate():
    mondays = TABLE[RATES.notna()][lambda days: days.index.day_of_week == 0]
    in_pounds = (mondays["AAA"] / RATES).dropna().rename("AAA").rename_axis("Date")
    assert beta(converted(in_pounds, TABLE[["SPX"]])) == pytest.approx(true_beta(mondays))


def test_shares_are_valued_at_their_last_price_though_the_rates_end_before_it():
    dataset = convert(with_currencies(load(file(PAST_THE_END)), {"AAA": "EUR"}), "USD")
    value = assess_portfolio(file("Symbol,Shares\nAAA,10"), dataset, currency="USD").value
    assert value == pytest.approx(10 * PAST_THE_END["AAA"].iloc[-1] * ECB.convert(1, "EUR", "USD", LAST))
