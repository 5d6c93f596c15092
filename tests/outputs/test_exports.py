import io
import shutil
import subprocess
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

from betacore import estimate, load
from betacore.domain.version import VERSION
from betacore.outputs import cards, readings
from betacore.outputs.figures import capm, history, rankings
from betacore.outputs.report import analysis_report
from betacore.outputs.text_files import to_csv
from betacore.outputs.workbook import analysis_workbook
from tests.samples import file, ols, prices, robust_interval

HOSTILE = '=HYPERLINK("x")<img src=x onerror=alert(1)></script>'
TABLE = prices(120).rename(columns={"AAA": HOSTILE})
RESULT = estimate(load(file(TABLE)), "SPX", risk_free=0.03)
EXCESS = TABLE.pct_change()[1:] - (1.03 ** (1 / 252) - 1)
FIT = ols(EXCESS[HOSTILE], EXCESS["SPX"])


def test_csv_text_cannot_run_as_a_formula_and_reads_back():
    names = ["=A", "+B", "-C", "@D", "'=E", "F"]
    table = pd.DataFrame(dict.fromkeys(names, TABLE["SPX"]))
    assert to_csv(table).startswith("Date,'=A,'+B,'-C,'@D,''=E,F\n")
    assert load(file(to_csv(table))).names == names
    assert to_csv(pd.DataFrame({"x": [-1.5]}, pd.Index(["=A"], name="n"))) == "n,x\n'=A,-1.5\n"


def test_the_workbook_has_live_formulas_and_names_as_text():
    book = openpyxl.load_workbook(io.BytesIO(analysis_workbook(RESULT, HOSTILE)))
    assert [book["Summary"][f"B{row}"].value.partition("(")[0] for row in (3, 4, 5)] == ["=SLOPE", "=INTERCEPT", "=RSQ"]
    assert (book["Data"]["B1"].value, book["Data"]["B1"].data_type) == (HOSTILE, "s")
    assert [cell.value for cell in book["Data"]["I"][1:]] == TABLE["SPX"].tolist()
    assert (book["Data"]["C3"].value, len(book["Summary"]._charts)) == ("=I3/I2-1", 1)
    said = " ".join(str(cell.value) for cell in book["Summary"]["B"])
    assert all(fact in said for fact in ("data.csv", VERSION, str(date.today())))


def test_dates_that_a_spreadsheet_cannot_hold_are_text():
    old = TABLE[:12].set_axis(pd.date_range("1899-10-31", periods=12, freq="ME", name="Date"))
    sheet = openpyxl.load_workbook(io.BytesIO(analysis_workbook(estimate(load(file(old)), "SPX"), "BBB")))["Data"]
    assert [cell.value for cell in sheet["A"][1:]] == [*old.index[:5].strftime("%Y-%m-%d"), *old.index[5:]]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_the_workbook_to_the_same_figures(tmp_path):
    # Saving through openpyxl drops the stored results, so every figure has to be computed anew.
    openpyxl.load_workbook(io.BytesIO(analysis_workbook(RESULT, "BBB", HOSTILE))).save(tmp_path / "in.xlsx")
    command = [
        "soffice",
        f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    subprocess.run([*command, "--outdir", tmp_path / "out", tmp_path / "in.xlsx"], check=True, capture_output=True)
    sheet = openpyxl.load_workbook(tmp_path / "out/in.xlsx", data_only=True)["Summary"]
    alpha, beta = FIT.params
    expected = [beta, alpha, FIT.rsquared, FIT.bse["SPX"], 119, 252, (1 + alpha) ** 252 - 1]
    newey_west = ols(EXCESS[HOSTILE], EXCESS["SPX"], cov_type="HAC", cov_kwds={"maxlags": 4}).bse["SPX"]
    expected += [*robust_interval(EXCESS[HOSTILE], EXCESS["SPX"]), newey_west, *FIT.conf_int().loc["SPX"]]
    stored = openpyxl.load_workbook(io.BytesIO(analysis_workbook(RESULT, "BBB", HOSTILE)), data_only=True)["Summary"]
    for summary in (sheet, stored):
        assert [summary[f"C{row}"].value for row in range(3, 15)] == pytest.approx(expected)


def test_the_report_holds_the_figures_and_keeps_names_as_text():
    report = analysis_report(RESULT, HOSTILE, 0.1, 0.03)
    body = report.rpartition("<body>")[2]
    (alpha, beta), (low, high) = FIT.params, robust_interval(EXCESS[HOSTILE], EXCESS["SPX"])
    for shown in (
        f"Beta<b>{beta:.2f}</b><small>95% interval {low:.2f} to {high:.2f}",
        f"Alpha a year<b>{(1 + alpha) ** 252 - 1:.2%}",
        f"CAPM expected return<b>{0.03 + 0.07 * beta:.2%}",
        f"R²<b>{FIT.rsquared:.2f}",
        f"Source: data.csv. Made with Betacore {VERSION} on {date.today()}",
    ):
        assert shown in body
    assert "<img" not in body
    assert ' src="http' not in body


def test_figures_draw_the_numbers_and_escape_names():
    sample = RESULT.sample(HOSTILE)
    fitted = history.scatter(sample).data[-1]
    np.testing.assert_allclose(fitted.y, FIT.params["const"] + FIT.params["SPX"] * np.array(fitted.x))
    growth = history.growth(sample, "SPX").data[0]
    np.testing.assert_allclose(growth.y, 100 * TABLE[HOSTILE] / TABLE[HOSTILE].iloc[0])
    ranked = rankings.intervals(RESULT.table, (HOSTILE, 1.0))
    assert not any("<img" in text for text in (growth.name, *ranked.data[0].text, *ranked.layout.yaxis.ticktext))


def test_the_sensitivity_table_is_blank_where_the_premium_is_zero():
    table = capm.sensitivity_table(0.12, 0.05, 0.04)
    assert table.loc["3%", "6%"] == pytest.approx(3)
    assert np.isnan(table.loc["5%", "5%"])


def test_bands_and_warnings():
    names = [readings.band(beta).name for beta in (-1, 0, 0.33, 1, 1.29)]
    assert names == ["negative", "near zero", "low", "about the market's", "high"]
    for rates, word in [
        ((12, 3.5, 3), "only 0.50%"),
        ((12, 2, 3), "negative"),
        ((0.1, 10, 3), "type 10"),
        ((50, 10, 3), "outside"),
    ]:
        assert word in " ".join(readings.rate_warnings(dict(zip(readings.TYPICAL, rates, strict=True))))
    assert readings.rate_warnings(dict(zip(readings.TYPICAL, (12, 10, 0), strict=True))) == []


def test_an_undefined_figure_says_why():
    rising = TABLE.assign(SPX=100 + np.arange(120) ** 1.5)
    row = cards.details(estimate(load(file(rising)), "SPX").table.iloc[0]).loc["Down beta"]
    assert row["Value"] == "undefined"
    assert "fewer than three" in row["Meaning"]
