"""An estimate as JSON or a plain-text table, and any table as CSV."""

import json
import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from betacore.analysis.asset.estimate import Estimate
from betacore.domain.notes import Note
from betacore.errors import with_flag
from betacore.outputs import readings

FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def keep_as_text(cell: object) -> object:
    """Stop a spreadsheet from running text as a formula. Betacore's reader takes the mark off again."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA_START.match(cell) else cell


def to_csv(table: pd.DataFrame) -> str:
    """CSV with the index as its first column, if the index has a name."""
    table = table.reset_index(allow_duplicates=True) if table.index.name else table
    safe = table.copy()
    for at, dtype in enumerate(table.dtypes):
        if dtype.kind not in "fiubM":
            safe.isetitem(at, [keep_as_text(cell) for cell in table.iloc[:, at].tolist()])
    return safe.rename(columns=keep_as_text).to_csv(index=False, lineterminator="\n")


def note_lines(notes: Iterable[Note]) -> list[str]:
    return [("Warning: " if note.alarm else "") + with_flag(note, note.flag) for note in notes]


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    """The rows for JSON, with dates as text and None for whatever is undefined."""
    table = (table.reset_index() if table.index.name else table).replace([np.inf, -np.inf], np.nan)
    table = table.assign(**{key: table[key].dt.strftime("%Y-%m-%d") for key in table.select_dtypes("datetime")})
    return table.astype(object).where(table.notna(), None).to_dict("records")


def json_document(notes: Sequence[Note], **fields: object) -> str:
    """Every command's JSON has its notes, and among them the `warnings`, which say that a number may be wrong."""
    known = {key: None if isinstance(value, float) and np.isnan(value) else value for key, value in fields.items()}
    said = {"notes": note_lines(notes), "warnings": [with_flag(note, note.flag) for note in notes if note.alarm]}
    return json.dumps(known | said, indent=2, allow_nan=False)


def to_json(result: Estimate) -> str:
    rate = result.recipe.rate_name or result.recipe.rate
    return json_document(
        result.notes, market=result.market, frequency=result.frequency, risk_free=rate, assets=records(result.table)
    )


def to_text(result: Estimate) -> str:
    table = result.table
    columns = {"Beta": table["beta"].map(readings.number)}
    if "beta_blume" in table:
        columns["Blume"] = table["beta_blume"].map(readings.number)
    columns |= {
        "95% interval": table["beta_robust_low"].combine(table["beta_robust_high"], readings.interval),
        "Alpha a year": table["alpha_annual"].map(readings.percent),
        "R2": table["r_squared"].map(readings.number),
        "Up": table["beta_up"].map(readings.number),
        "Down": table["beta_down"].map(readings.number),
        "Returns": table["observations"],
        "From": table["start"].dt.strftime("%Y-%m-%d").fillna(""),
        "To": table["end"].dt.strftime("%Y-%m-%d").fillna(""),
    }
    heading = f"Against {result.market}, on {result.frequency} returns, {readings.rate_phrase(result)}"
    body = pd.DataFrame(columns).rename_axis(None).to_string()
    return "\n\n".join(filter(None, [heading, body, "\n".join(note_lines(result.notes))]))
