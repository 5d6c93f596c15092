import datetime
import io
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest

from betacore.analysis.valuation.bottom_up import bottom_up
from betacore.analysis.valuation.peer_group import peer_group
from betacore.analysis.valuation.peer_leverage import from_paste
from betacore.analysis.valuation.saved import from_text
from betacore.outputs.valuation.workbook import valuation_workbook
from tests.valuation_by_hand import FORMAT_1, by_hand, wacc_grid

PASTED_ON = datetime.date(2026, 3, 29)


def workbook(*, values, date="2026-03-31", **assumptions):
    work = replace(from_text(FORMAT_1.read_bytes()), date=datetime.date.fromisoformat(date))
    work.leverage.update(from_paste("Peer,Market cap,Debt,Cash\nAlpha,200,100,60", PASTED_ON, str)[1])
    work.assumptions.update(assumptions)
    peers = peer_group(work)
    data = valuation_workbook(work, peers, bottom_up(work, peers))
    return openpyxl.load_workbook(io.BytesIO(data), data_only=values)


def rows(sheet):
    return {row[0].value: row for row in sheet.iter_rows()}


def assert_figures(book, **changes):
    found, expected = rows(book["WACC"]) | rows(book["Peers"]), by_hand(**changes)
    expected["WACC at his beta"] = by_hand(**changes, unlevered=0.7)["WACC"]
    assert {label: found[label][1].value for label in expected} == pytest.approx(expected)
    assert [cell.value for row in book["Sensitivity"]["B3:F7"] for cell in row] == pytest.approx(wacc_grid(**changes))


def test_the_stored_values_are_right_for_a_viewer_that_does_not_calculate():
    book = workbook(values=True)
    assert_figures(book)
    assert [cell.value for cell in rows(book["Peers"])["Alpha"][2:11]] == pytest.approx(
        [1.4, 0.5, 0.2, 0, 0.2, 1, 1.25, 0.21, 0.6]
    )
    assert [cell.value for cell in book["Businesses"]["C"][1:]] == pytest.approx([0.6, 0.3, 0.1, 1])


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_from_changed_inputs_down_to_wacc(tmp_path):
    book = workbook(values=False)
    inputs = rows(book["WACC"])
    for label, value in {"Company's tax rate": 0.3, "Company's D/E": 0.9, "Market risk premium": 0.048}.items():
        inputs[label][1].value = value
    book["Peers"]["C2"], book["Businesses"]["B2"] = 1.05, 700
    book["Accounts"]["B2"], book["Accounts"]["C2"], book["Accounts"]["D2"] = 400, 100, 50
    book.save(tmp_path / "changed.xlsx")  # without the stored values
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done", "changed.xlsx"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    done = openpyxl.load_workbook(tmp_path / "done" / "changed.xlsx", data_only=True)
    assert_figures(
        done, alpha_beta=1.05, tax=0.3, ratio=0.9, premium=0.048, main_value=700, alpha_debt=0.25, alpha_cash=0.1
    )
    assert not [cell for sheet in done for row in sheet.iter_rows() for cell in row if cell.data_type == "e"]


def test_every_input_has_its_source_and_date_and_names_stay_text():
    book = workbook(values=False, cost_of_debt_percent=5.0)
    inputs, peers = rows(book["WACC"]), rows(book["Peers"])
    assert [cell.value for cell in inputs["Risk-free rate"][1:]] == [0.04, "Ten-year bond", "2026-03-30"]
    assert [cell.value for cell in inputs["Size premium"][1:]] == [0.015, "Typed", "2026-03-31"]
    assert "starting value" in inputs["Pre-tax cost of debt"][2].value
    assert [cell.value for cell in peers["Alpha"][11:]] == [
        *("Loaded prices: 104 weekly returns against Index, from prices.csv", "2026-03-27"),
        *("Pasted: market value 200, debt 100, cash 60", "2026-03-29"),
    ]
    assert peers["Bravo"][13].value == "Annual report"
    assert rows(book["Businesses"])["Retail"][5].value == "2026-01-05"
    assert peers["=Charlie"][0].data_type == "s"


def test_the_pages_warnings_go_with_it():
    book = workbook(values=True, debt_to_equity_percent=5000)
    assert "warnings" in book["WACC"]["A4"].value
    assert "5,000%" in book["Notes"]["B1"].value
    assert book["Notes"]["B1"].value in rows(book["WACC"])


def test_the_front_sheet_says_when_the_betas_postdate_it():
    assert any(
        "2026-03-27, after the valuation date" in str(text)
        for text in rows(workbook(values=True, date="2025-12-20")["WACC"])
    )


def test_pasted_amounts_are_cells_and_their_ratios_formulas():
    book = workbook(values=False)
    assert [cell.value for cell in rows(book["Accounts"])["Alpha"][1:4]] == [200, 100, 60]
    assert [rows(book["Peers"])[name][3].value for name in ("Alpha", "Bravo")] == ["=Accounts!C2/Accounts!B2", 1]
