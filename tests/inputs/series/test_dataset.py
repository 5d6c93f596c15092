import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from betacore import BetaError, load
from betacore.errors import LimitExceeded
from betacore.inputs.cells import limits
from betacore.inputs.series.corrections import Correction
from betacore.inputs.series.file_names import name_from
from tests.samples import file, prices, returns

TABLE = prices(120)
STOCK, INDEX = TABLE["AAA"].rename("Close"), TABLE["SPX"].rename("Close")


def test_pieces_join_in_any_order_and_at_the_latest_adjustment():
    pieces = [STOCK[80:], STOCK[:40] * 1.02, STOCK[30:80]]
    dataset = load(*(file(piece, f"AAA ({number}).csv") for number, piece in enumerate(pieces)))
    assert dataset.names == ["AAA"]
    np.testing.assert_allclose(dataset.series["AAA"].values, STOCK)


@pytest.mark.parametrize("pair", [(STOCK, INDEX), (STOCK[:60], INDEX[60:]), (STOCK[:30], STOCK[90:])])
def test_different_series_never_merge_on_a_file_name(pair):
    dataset = load(*(file(series, "HistoricalPrices.csv") for series in pair))
    assert dataset.names == ["HistoricalPrices", "HistoricalPrices (2)"]
    assert dataset.series["HistoricalPrices (2)"].values.tolist() == pair[1].tolist()


def test_nameless_pieces_that_fit_are_joined_with_a_warning():
    dataset = load(file(STOCK[:60], "data.csv"), file(STOCK[60:], "data.csv"))
    assert len(dataset.names) == 1
    assert any(note.alarm and "joined" in note for note in dataset.notes)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("HistoricalData_AMD.csv", "AMD"),
        ("Apple Stock Price History (1).csv", "Apple"),
        ("Download Data - INDEX_US_S&P US_SPX.csv", "SPX"),
        ("Quote-Equity-BAJAJ-AUTO-EQ-01-02-2024-to-20-03-2024.csv", "BAJAJ-AUTO"),
        ("MSFT_2019.csv.gz", "MSFT"),
        ("Russell 2000 Historical Data.csv", "Russell 2000"),
        ("600000.csv", "600000"),
        ("ALL.csv", "ALL"),
    ],
)
def test_names_from_file_names(name, expected):
    assert name_from(name)[0] == expected


def test_a_bad_file_is_named_and_the_others_stay():
    dataset = load(file("", "empty.csv"), file(TABLE))
    assert dataset.names == list(TABLE)
    assert dataset.notes[0].alarm
    assert "empty.csv" in dataset.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<html><body>Sign in</body></html>", "web page"),
        (b"%PDF-1.7", "PDF"),
        (b"\xd0\xcf\x11\xe0 not really", "damaged"),
        (gzip.compress(b"Date,Close\n" * 50)[:25], "damaged"),
        ("Date,Close\n2024-01-02,10\n2024-01-02,11\n", "2024-01-02, on line 2 and line 3"),
        ("Date,Close\n13/01/2024,10\n01/14/2024,11\n", "mix two orders"),
        ("Date,Close\n2024-01-02,999.5\n2024-01-03,1,001.5\n", "line 3"),
        ('Date,Close\n2024-01-02,"10\n2024-01-03,11\n2024-01-04,12\n2024-01-05,12\n', "line 2"),
        ("Date,Open,High\n2024-01-02,10.5,11.5\n", "Choose one from Open and High"),
        ("Date,Close\n08/V/24,10.5\n07/V/24,11.5\n", "not a date"),
    ],
)
def test_refusals_name_the_file_and_the_cause(content, message):
    with pytest.raises(BetaError, match=f"bad.csv: .*{message}"):
        load(file(content, "bad.csv"))


def test_left_out_rows_and_cells_are_named():
    text = STOCK.to_csv().replace("2022-02-01", "2022-02-31").replace(f"{STOCK.iloc[3]}", "about 5")
    notes = " ".join(load(file(text)).notes)
    assert 'line 23 ("2022-02-31")' in notes
    assert '"about 5" on line 5' in notes


def test_a_download_that_was_cut_off_loses_its_last_row():
    dataset = load(file(TABLE.to_csv()[:-18]))
    assert len(dataset.series["AAA"].present()[0]) == len(TABLE) - 1
    assert any("cut off" in note for note in dataset.notes)


def test_an_unsettled_date_order_is_an_alarm_and_can_be_corrected():
    text = "Date,Close\n" + "".join(f"0{day}/01/2024,{100 + day}.5\n" for day in range(2, 6))
    assert any(note.alarm and note.flag == "--dates" for note in load(file(text)).notes)
    corrected = load(file(text), corrections=[Correction("dates", "day-first")])
    assert str(corrected.series["data"].dates[-1]) == "2024-01-05"


def test_dates_that_a_spreadsheet_half_converted_are_put_back():
    mangled = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in STOCK.index]
    dataset = load(file(STOCK.set_axis(mangled)))
    np.testing.assert_array_equal(dataset.series["data"].dates, STOCK.index.to_numpy("datetime64[D]"))
    assert any(note.alarm and "out of order" in note for note in dataset.notes)


def test_each_correction_takes_effect():
    table = pd.DataFrame({"Open": [0.5, 0.25, 0.75], "Close": 9.5}, TABLE.index[:3])
    told = {"name": "Fund", "column": "open", "kind": "returns", "unit": "percent"}
    dataset = load(file(table), corrections=[Correction(setting, value, "data.csv") for setting, value in told.items()])
    assert dataset.series["Fund"].values.tolist() == [0.005, 0.0025, 0.0075]
    with pytest.raises(BetaError, match="typo"):
        load(file(table), corrections=[Correction("kind", "prices", "typo")])


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("DTB3", [0.05, 0.03, 0.04], 0.0005),
        ("3 Mo", [0.8, 0.82, 0.85], 0.008),
        ("T-bill", [0.0451, 0.0452, 0.045], 0.0451),
        ("Bund yield", [-0.5, -0.48, -0.51], -0.005),
    ],
)
def test_yields_are_not_cheap_stocks(name, values, expected):
    history = load(file(pd.Series(values, TABLE.index[:3], name=name))).series[name]
    assert (history.kind, history.is_rate, history.values[0]) == ("yields", True, pytest.approx(expected))


def test_a_factor_file_gives_the_whole_market_and_skips_its_annual_table():
    factors = (
        (100 * returns(30, freq="ME", scale=4)).round(2).set_axis(["Mkt-RF", "SMB", "HML"], axis=1).assign(RF=0.25)
    )
    factors.iloc[0, 1] = -99.99
    text = "Some words.\n\n" + factors.rename_axis("").to_csv(date_format="%Y%m")
    series = load(
        file(text + "\n Annual Factors\n,Mkt-RF,SMB,HML,RF\n  2022, 9.5, 1.5, 2.5, 3.0\n  2023, -9.5, 1.5, 2.5, 3.0\n")
    ).series
    np.testing.assert_allclose(series["Mkt"].values, (factors["Mkt-RF"] + 0.25) / 100)
    assert list(series) == ["Mkt", "SMB", "HML", "RF"]
    assert np.isnan(series["SMB"].values[0])
    assert (series["RF"].kind, series["RF"].values[0]) == ("returns", 0.0025)


def test_a_packed_file_is_measured_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 2**20)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"0" * 2**21)
    for packed in (gzip.compress(b"0" * 2**21), buffer.getvalue()):
        with pytest.raises(LimitExceeded, match="1 MB"):
            load(file(packed))


def test_too_many_series_or_cells():
    with pytest.raises(LimitExceeded, match="10,000 series"):
        load(file(pd.DataFrame(1.5, TABLE.index[:3], [f"S{n}" for n in range(10_001)])))
    with pytest.raises(LimitExceeded, match="30 million cells"):
        load(file("," * 5000 + "\n" + "a\n" * 7000))


def test_a_tiny_workbook_with_one_far_cell_is_refused_and_does_not_abort():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("WWW1000000", 1)
    with pytest.raises(LimitExceeded, match="30 million cells"):
        load(file(buffer.getvalue(), "far.xlsx"))
