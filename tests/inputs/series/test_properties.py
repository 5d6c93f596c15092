import contextlib
import csv
import gzip
import io
import json

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import betacore
from betacore.inputs.series.corrections import Correction
from tests.samples import file, prices

GERMAN = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]
SPANISH = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sept", "oct", "nov", "dic"]
PATTERNS = ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%Y%m%d", "%d-%b-%y", "%b %d, %Y"]
PATTERNS += ["%d%b%Y", "%A, %B %d, %Y", "%Y-%m-%dT00:00:00+09:00", "%m/%d/%Y 4:00 PM"]
DATES = [lambda day, pattern=pattern: day.strftime(pattern) for pattern in PATTERNS] + [
    lambda day: f"{day.day}. {GERMAN[day.month - 1]} {day.year}",
    lambda day: f"{day.day} de {SPANISH[day.month - 1]}. de {day.year}",
    lambda day: str(day.toordinal() - 693594),
]


@given(
    seed=st.integers(0, 10_000),
    freq=st.sampled_from(["B", "W-FRI", "ME", "MS"]),
    date=st.sampled_from(DATES),
    marks=st.sampled_from(["_.", ",.", " .", "'.", "_,", ".,", " ,", "\u00a0,"]),
    money=st.sampled_from(["{}", "${}", "{} €", "USD {}", " {} "]),
    blank=st.sampled_from(["", "null", "--", ".", "#N/A N/A"]),
    delimiter=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    extras=st.sets(st.sampled_from(["title", "footer", "reversed", "trailing", "quoted", "packed"])),
)
def test_any_spelling_reads_back_the_same(seed, freq, date, marks, money, blank, delimiter, encoding, ending, extras):
    table = prices(40, seed=seed, freq=freq, start=f"{2000 + seed % 20}-03-01").rename(columns={"BBB": "Müller AG"})
    table.iloc[seed % 40, 0] = np.nan

    def number(value):
        digits = f"{value:,.2f}".translate(str.maketrans(",.", marks)).replace("_", "")
        return blank if np.isnan(value) else money.format(digits)

    body = [[date(day), *map(number, values)] for day, *values in table.itertuples()]
    rows = [["Date", *table], *(body[::-1] if "reversed" in extras else body)]
    rows = [[*row, ""] for row in rows] if "trailing" in extras else rows
    rows = (
        [["Closing prices, in full"], []] * ("title" in extras)
        + rows
        + [[], ["Source: a vendor"]] * ("footer" in extras)
    )
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if "quoted" in extras else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(rows)
    data = text.getvalue().encode(encoding)
    series = betacore.load(file(gzip.compress(data) if "packed" in extras else data)).series
    assert list(series) == list(table)
    for name, history in series.items():
        np.testing.assert_array_equal(history.dates, table.index.to_numpy("datetime64[D]"))
        np.testing.assert_array_equal(history.values, table[name])


PIECES = [
    "Date",
    "Close",
    "Open",
    "Ticker",
    "Symbol",
    "Value",
    "Quantity",
    "Weight",
    "SPX",
    "RF",
    "Return",
    "Year",
    "Month",
]
PIECES += [
    "2024-01-02",
    "2024-01-03",
    "2024-02-05",
    "03/04/24",
    "202401",
    "2020",
    "1.5",
    "1,234",
    "-5%",
    "0",
    "1e999",
    "-99",
]
PIECES += [
    "",
    "",
    " ",
    '"',
    "é",
    "²",
    "\0",
    "CASH",
    "Total",
    "Header",
    "betacore_portfolio",
    "1",
    "2",
    "Mkt-RF",
    "T-bill",
]
GRIDS = st.lists(st.lists(st.sampled_from(PIECES), max_size=5).map(",".join), max_size=9).map("\n".join).map(str.encode)
STARTS = st.sampled_from([b"", b"", b"", b"\x1f\x8b", b"PK\x03\x04", b"\xff\xfe", b"Date,Close\n"])
GOOD = prices(8).to_csv().encode()
DAMAGED = st.builds(
    lambda at, cut, put: GOOD[:at] + put + GOOD[at + cut :],
    st.integers(0, 280),
    st.integers(0, 30),
    st.binary(max_size=4) | GRIDS,
)


@given(st.builds(bytes.__add__, STARTS, st.binary(max_size=200)) | GRIDS | DAMAGED)
def test_any_bytes_give_a_result_or_a_beta_error(data):
    with contextlib.suppress(betacore.BetaError):
        dataset = betacore.load(file(data))
        assert len(dataset.describe()) >= len(dataset.names) > 0
        assert np.isfinite(betacore.estimate(dataset, dataset.names[-1]).table["beta"]).all()
    with contextlib.suppress(betacore.BetaError):
        assert "weight" in betacore.load_holdings(file(data)).table
    with contextlib.suppress(betacore.BetaError):
        assert "beta" in betacore.load_industry_betas(file(data)).table


MOVES = prices(30).pct_change()
COLUMNS = [
    *(list(map(str, values)) for values in (*prices(30).T.to_numpy(), *MOVES.T.to_numpy(), MOVES["AAA"] ** 2)),
    *(list(MOVES.index.strftime(pattern)) for pattern in ("%F", "%F", "%d/%m/%Y", "%Y%m%d", "%Y-%m")),
    *([cell] * 30 for cell in ("", "", "0", "1.5", "AAA", "USD")),
    list(map(str, range(1, 31))),
    ["0.25", "0.5", "0.25"] + [""] * 27,
    ["Mean", "Beta"] + [""] * 28,
]
LABELS = st.sampled_from([*PIECES, "Probability", "Market", "Dividends", "Volume", "Currency", "Stock", "Excess"])
CHOICES = [("header", "2"), ("date-column", "B"), ("date-column", "none"), ("series", "B,C"), ("keep", "Stock")]


@given(
    columns=st.lists(st.tuples(LABELS, LABELS, st.sampled_from(COLUMNS)), min_size=2, max_size=7),
    height=st.sampled_from([3, 5, 14, 32]),
    across=st.booleans(),
    choices=st.sets(st.sampled_from(CHOICES), max_size=2),
)
def test_any_layout_gives_a_result_or_a_beta_error(columns, height, across, choices):
    lines = [[title, label, *cells][:height] for title, label, cells in columns]
    text = io.StringIO()
    csv.writer(text).writerows(lines if across else zip(*lines, strict=True))
    with contextlib.suppress(betacore.BetaError):
        dataset = betacore.load(file(text.getvalue()), corrections=[Correction(*choice) for choice in sorted(choices)])
        assert len(dataset.describe()) >= len(dataset.names) > 0
        assert np.isfinite(betacore.estimate(dataset).table["beta"]).all()


KEYS = st.sampled_from(["date", "close", "t", "c", "data", "columns", "index", "meta", "symbol", "0", *PIECES[13:16]])
SCALARS = st.sampled_from([None, True, 1.5, 7, 1704153600, "AAA", "2024-01-02", "2024-01-03", "\ud800"])


@given(st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=4) | st.dictionaries(KEYS, inner, max_size=4)))
def test_any_json_gives_a_result_or_a_beta_error(reply):
    with contextlib.suppress(betacore.BetaError):
        assert betacore.load(file(json.dumps(reply))).names
