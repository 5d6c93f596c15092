"""A valuation as the JSON text that the dashboard saves. docs/valuation.md documents the format."""

import datetime
import json
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from betacore.analysis.valuation import work as parts
from betacore.analysis.valuation.work import ASSUMPTIONS, LARGEST, RECIPES, Valuation
from betacore.domain.notes import listing, shorten
from betacore.errors import BetaError

MARK = "betacore_valuation"
VERSION, READABLE = 2, (1, 2)
MOST_BYTES, MOST_ROWS = 2 * 1024**2, 1000
TABLES = {"peers": parts.PEER_TYPES, "businesses": parts.BUSINESS_TYPES, "sources": parts.SOURCE_TYPES}
RECORDS: dict[str, Any] = {
    "betas": parts.PeerBeta,
    "leverage": parts.PeerLeverage,
    "industries": parts.Industry,
    "quotes": parts.Quote,
}
KINDS = {str: "text", bool: "true or false", list: "a list", dict: "an object", float: "a number"}


def is_saved_valuation(data: bytes) -> bool:
    return data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and f'"{MARK}"'.encode() in data[:MOST_BYTES]


def to_text(valuation: Valuation) -> str:
    document = {
        MARK: VERSION,
        "company": valuation.company,
        "date": str(valuation.date),
        "recipe": valuation.recipe,
        "total_beta": valuation.total_beta,
        "compared": valuation.compared,
        "like": valuation.like,
        "private": valuation.private,
        "currency": valuation.currency,
        "confirmed": valuation.confirmed,
        "assumptions": valuation.assumptions,
        **{name: list(map(_with_nulls, getattr(valuation, name).to_dict("records"))) for name in TABLES},
        **{
            name: {key: _with_nulls(row._asdict()) for key, row in getattr(valuation, name).items()} for name in RECORDS
        },
    }
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _with_nulls(row: Mapping[str, Any]) -> dict[str, Any]:
    return {key: None if isinstance(value, float) and not math.isfinite(value) else value for key, value in row.items()}


def from_text(text: str | bytes) -> Valuation:
    """What a file leaves out takes its starting value, and what this version does not know is ignored."""
    document, new = _document(text), Valuation()
    recipe = _field(document, "recipe", str, new.recipe)
    if recipe not in RECIPES:
        raise BetaError(f'"recipe" should be one of {listing(RECIPES)}. Correct it.')
    try:
        date = datetime.date.fromisoformat(_field(document, "date", str, str(new.date)))
    except ValueError:
        raise BetaError('"date" should be a date such as 2026-03-31. Correct it.') from None
    contents: dict[str, Any] = {name: _table(document, name) for name in TABLES if name in document}
    return Valuation(
        company=_field(document, "company", str, ""),
        date=date,
        recipe=recipe,
        total_beta=_field(document, "total_beta", bool, False),
        compared=_field(document, "compared", str, ""),
        like=_field(document, "like", str, ""),
        private=_field(document, "private", bool, None),
        currency=_field(document, "currency", str, new.currency),
        confirmed=_field(document, "confirmed", float, None),
        assumptions=_assumptions(_field(document, "assumptions", dict, {})),
        **contents | {name: _records(document, name) for name in RECORDS},
    )


def _document(text: str | bytes) -> dict[str, Any]:
    data = text.encode(errors="replace") if isinstance(text, str) else text
    if len(data) > MOST_BYTES or not is_saved_valuation(data):
        raise BetaError(
            'It is not a saved valuation. Open the .json file that "Save the valuation" gave you. '
            'For a spreadsheet of peers, copy its cells into "Paste a table".'
        )
    try:
        document = json.loads(data, parse_int=float)
    except (ValueError, RecursionError) as error:
        place = f" near line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise BetaError(f"It is damaged or cut short{place}. Correct it, or save the valuation again.") from None
    if (version := _field(document, MARK, float, 0)) not in READABLE:
        raise BetaError(f"It is in format {version:g}, and this Betacore reads up to {VERSION}. Update Betacore.")
    return document


def _field(row: Mapping[str, Any], name: str, kind: type, otherwise: Any) -> Any:
    value = row.get(name)
    if value is None:
        return otherwise
    if not isinstance(value, kind) or (isinstance(value, float) and not abs(value) <= LARGEST):
        raise BetaError(f'"{shorten(name)}" should be {KINDS[kind]}, not {shorten(json.dumps(value), 30)}. Correct it.')
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def _row(row: object, kinds: Mapping[str, type], where: str) -> dict[str, Any]:
    if not isinstance(row, dict):
        raise BetaError(f'Each entry of "{where}" should be an object. Correct it.')
    return {name: _field(row, name, kind, "" if kind is str else math.nan) for name, kind in kinds.items()}


def _table(document: Mapping[str, Any], name: str) -> pd.DataFrame:
    if len(rows := _field(document, name, list, [])) > MOST_ROWS:
        raise BetaError(f'"{name}" is over the limit of {MOST_ROWS:,} rows. Trim it.')
    kinds = {column: str if kind == "str" else float for column, kind in TABLES[name].items()}
    return parts.table(TABLES[name], [_row(row, kinds, name) for row in rows])


def _records(document: Mapping[str, Any], name: str) -> dict[str, Any]:
    record = RECORDS[name]
    return {
        key.encode(errors="replace").decode(): record(**_row(row, record.__annotations__, name))
        for key, row in _field(document, name, dict, {}).items()
    }


def _assumptions(given: Mapping[str, Any]) -> dict[str, float | None]:
    values = parts.starting_values() | {name: _field(given, name, float, None) for name in ASSUMPTIONS if name in given}
    for name, value in values.items():
        _, _, least, most = ASSUMPTIONS[name]
        if value is not None and not least <= value <= most:
            raise BetaError(f'"{name}" should be from {least:g} to {most:g}, not {value:g}. Correct it.')
    return values
