"""An analysis as an Excel workbook, whose figures are live formulas from the prices on."""

import datetime
import io
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from betacore.analysis.asset.currency import Converted, currency_of
from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.asset.sample import Sample
from betacore.domain.periods import period_ends, period_numbers
from betacore.domain.series import History, Kind
from betacore.outputs import provenance, readings

OPTIONS = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False, "nan_inf_to_errors": True}
# Row 1 is the header and row 2 the prices that the first return starts from.
FIRST_ROW = 3
# Excel has no dates before 1900, and spreadsheets disagree on that year's first two months.
FIRST_DATE = np.datetime64("1900-03-01")
CHART_COLOUR = "#1b7fc4"


class Styles(NamedTuple):
    plain: Any
    percent: Any
    whole: Any
    day: Any
    header: Any
    bold: Any


def analysis_workbook(result: Estimate, *names: str) -> bytes:
    """A summary with a column for each asset, and a sheet of data for each."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, OPTIONS) as book:
        numbers = [{"num_format": pattern, "align": "right"} for pattern in ("0.0000", "0.0000%", "0", "yyyy-mm-dd")]
        header = {"bold": True, "align": "right", "text_wrap": True, "bottom": 1}
        styles = Styles(*map(book.add_format, [*numbers, header, {"bold": True}]))
        summary, samples = book.add_worksheet("Summary"), [result.sample(name) for name in names]
        sheets = [_sheet_name(name, number, len(names)) for number, name in enumerate(names, 1)]
        title = f"Beta of {names[0]}" if len(names) == 1 else "Betas"
        summary.write_string("A1", f"{title} against {result.market}", book.add_format({"bold": True, "font_size": 14}))
        for column, (sample, sheet) in enumerate(zip(samples, sheets, strict=True), 1):
            _write_data(book.add_worksheet(sheet), result, sample, column, styles)
            last_row = _write_figures(summary, result, sample, sheet, column, styles)
        _write_record(summary, result, names, last_row + 2, styles)
        summary.set_column(0, 0, 28)
        summary.set_column(1, len(names), 14)
        summary.insert_chart(1, len(names) + 2, _scatter(book, result, samples[0], sheets[0]))
    return buffer.getvalue()


def _sheet_name(name: str, number: int, count: int) -> str:
    return "Data" if count == 1 else f"{number} {re.sub(r'[^A-Za-z0-9 .-]', '', name)[:24]}".strip()


def _letter(column: int) -> str:
    from xlsxwriter.utility import xl_col_to_name

    return xl_col_to_name(column)


def _span(sheet: str, column: str, first: int, last: int) -> str:
    return f"'{sheet}'!${column}${FIRST_ROW + first}:${column}${FIRST_ROW + last - 1}"


def _date_cells(days: np.ndarray) -> list[datetime.date | str]:
    return [day.item() if day >= FIRST_DATE else str(day) for day in days]


def _price_rows(history: History, sample: Sample, returns: np.ndarray) -> np.ndarray | None:
    """The positions of the prices behind `returns`, the opening one first; None where they are not prices."""
    if history.kind is not Kind.PRICES:
        return None
    present, bounds = np.flatnonzero(~np.isnan(history.values)), np.append(sample.begins[0], sample.ends)
    for days in (bounds, period_ends(period_numbers(bounds, sample.frequency), sample.frequency)):
        rows = present[np.searchsorted(history.dates[present], days, side="right") - 1]
        if np.allclose(history.values[rows[1:]] / history.values[rows[:-1]] - 1, returns, rtol=0, atol=1e-12):
            return rows
    return None


def _write_data(sheet: Any, result: Estimate, sample: Sample, summary_column: int, styles: Styles) -> None:
    headers = ["Date", sample.name, result.market, "Risk-free", "Asset less risk-free", "Market less risk-free"]
    headers.append("Market's deviation × residual")
    sheet.write_column(2, 0, _date_cells(sample.dates) if sample.dated else sample.labels.tolist(), styles.day)
    sheet.write_column(2, 3, sample.risk_free.tolist(), styles.percent)
    sides = ((result.dataset.find(sample.name), sample.asset), (result.recipe.market, sample.market))
    for column, (history, returns) in enumerate(sides, 1):
        if (rows := _price_rows(history, sample, returns)) is None:
            sheet.write_column(2, column, returns.tolist(), styles.percent)
            continue
        if sample.dated:
            sheet.write_column(1, 0, _date_cells(history.dates[rows[:1]]), styles.day)
        price = _write_prices(sheet, history, rows, headers, styles)
        for line, value in enumerate(returns, FIRST_ROW):
            sheet.write_formula(line - 1, column, f"={price}{line}/{price}{line - 1}-1", styles.percent, value)
    row, at = result.table.loc[sample.name], f"Summary!${_letter(summary_column)}$"
    y, x = sample.asset_excess, sample.market_excess
    scores = (x - x.mean()) * (y - row["alpha"] - row["beta"] * x)
    sheet.write_formula("G2", f"=AVERAGE(F{FIRST_ROW}:F{len(x) + 2})", styles.percent, x.mean())
    sheet.write_string("F2", "Market's mean:", styles.plain)
    for line, values in enumerate(zip(y, x, scores, strict=True), FIRST_ROW):
        formulas = (f"=B{line}-D{line}", f"=C{line}-D{line}", f"=(F{line}-$G$2)*(E{line}-{at}4-{at}3*F{line})")
        for column, (formula, value) in enumerate(zip(formulas, values, strict=True), 4):
            sheet.write_formula(line - 1, column, formula, styles.percent, value)
    for column, header in enumerate(headers):
        sheet.write_string(0, column, header, styles.header)
    sheet.set_column(0, len(headers), 16)
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 1)


def _write_prices(sheet: Any, history: History, rows: np.ndarray, headers: list[str], styles: Styles) -> str:
    """Add a series' prices, with their conversion if they had one, and return the letter of their column."""
    column = len(headers)
    if isinstance(history, Converted) and history.original and history.rates is not None:
        own = currency_of(history.original)
        headers += [f"{history.name} price, {own}", f"{history.currency} per {own}"]
        sheet.write_column(1, column, history.original.values[rows].tolist(), styles.plain)
        sheet.write_column(1, column + 1, history.rates[rows].tolist(), styles.plain)
        for line, value in enumerate(history.values[rows], 2):
            formula = f"={_letter(column)}{line}*{_letter(column + 1)}{line}"
            sheet.write_formula(line - 1, column + 2, formula, styles.plain, value)
    else:
        sheet.write_column(1, column, history.values[rows].tolist(), styles.plain)
    headers.append(", ".join(filter(None, [f"{history.name} price", history.currency])))
    return _letter(len(headers) - 1)


def _newey_west(sheet: str, count: int) -> str:
    lags = min(int(4 * (count / 100) ** (2 / 9)), count - 1)
    terms = "".join(
        f"+2*(1-{lag}/{lags + 1})*SUMPRODUCT({_span(sheet, 'G', lag, count)},{_span(sheet, 'G', 0, count - lag)})"
        for lag in range(1, lags + 1)
    )
    return f"=SQRT(SUMSQ({_span(sheet, 'G', 0, count)}){terms})/DEVSQ({_span(sheet, 'F', 0, count)})"


def _write_figures(summary: Any, result: Estimate, sample: Sample, sheet: str, column: int, styles: Styles) -> int:
    """One asset's column of the summary. Returns its last row."""
    row, c = result.table.loc[sample.name], _letter(column)
    y, x = (_span(sheet, side, 0, len(sample)) for side in "EF")
    classical, robust = f"TINV(0.05,{c}7-2)*{c}6", f"TINV(0.05,{c}7-2)*MAX({c}6,{c}12*SQRT({c}7/({c}7-2)))"
    figures = [
        ("Beta", f"=SLOPE({y},{x})", styles.plain, row["beta"]),
        ("Alpha per period", f"=INTERCEPT({y},{x})", styles.percent, row["alpha"]),
        ("R²", f"=RSQ({y},{x})", styles.plain, row["r_squared"]),
        ("Standard error of beta", f"=STEYX({y},{x})/SQRT(DEVSQ({x}))", styles.plain, row["beta_se"]),
        ("Returns", f"=COUNT({y})", styles.whole, int(row["observations"])),
        ("Periods a year", f"={sample.per_year}", styles.whole, sample.per_year),
        ("Alpha a year", f"=(1+{c}4)^{c}8-1", styles.percent, row["alpha_annual"]),
        ("95% interval, low", f"={c}3-{robust}", styles.plain, row["beta_robust_low"]),
        ("95% interval, high", f"={c}3+{robust}", styles.plain, row["beta_robust_high"]),
        ("Newey-West error of beta", _newey_west(sheet, len(sample)), styles.plain, row["beta_se_newey_west"]),
        ("Classical interval, low", f"={c}3-{classical}", styles.plain, row["beta_low"]),
        ("Classical interval, high", f"={c}3+{classical}", styles.plain, row["beta_high"]),
    ]
    summary.write_string(1, column, sample.name, styles.header)
    for line, (label, formula, style, value) in enumerate(figures, 2):
        summary.write_string(line, 0, label, styles.bold)
        summary.write_formula(line, column, formula, style, value if math.isfinite(value) else "#DIV/0!")
    facts = {"Frequency": sample.frequency, "First return": sample.labels[0], "Last return": sample.labels[-1]}
    for line, (label, text) in enumerate(facts.items(), len(figures) + 2):
        summary.write_string(line, 0, label, styles.bold)
        summary.write_string(line, column, str(text), styles.plain)
    return line


def _write_record(summary: Any, result: Estimate, names: Sequence[str], top: int, styles: Styles) -> None:
    lines = [
        ("Method", readings.basis(result, names[0])),
        ("Source", provenance.sources(result.dataset, [*names, result.market, result.recipe.rate_name])),
        ("Version", provenance.made_with()),
        *(("Warning" if note.alarm else "Note", str(note)) for note in result.notes_on(*names)),
    ]
    for line, (label, text) in enumerate(lines, top):
        summary.write_string(line, 0, label, styles.bold)
        summary.write_string(line, 1, text)


def _scatter(book: Any, result: Estimate, sample: Sample, sheet: str) -> Any:
    chart, last = book.add_chart({"type": "scatter"}), len(sample) + 1
    dots = {"color": CHART_COLOUR}
    chart.add_series(
        {
            "categories": [sheet, 2, 5, last, 5],
            "values": [sheet, 2, 4, last, 4],
            "marker": {"type": "circle", "size": 3 if len(sample) > 400 else 5, "fill": dots, "border": dots},
            "trendline": {"type": "linear", "display_equation": True, "display_r_squared": True},
        }
    )
    axis = {"num_format": "0%", "label_position": "low", "major_gridlines": {"visible": False}}
    chart.set_title({"name": f"Returns of {sample.name} against {result.market}", "name_font": {"size": 12}})
    chart.set_x_axis({"name": "Market less risk-free", **axis})
    chart.set_y_axis({"name": "Asset less risk-free", **axis})
    chart.set_legend({"none": True})
    chart.set_size({"width": 560, "height": 320})
    return chart
