"""The visitor's own data as texts for the browser tab to keep, and back. What comes back is read like any upload."""

import base64
import io
import json
import zlib
from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from betacore.analysis.asset.currency import CODES
from betacore.analysis.asset.faults.checks import Split
from betacore.domain.notes import Note, listing
from betacore.inputs.cells.sources import Source
from betacore.inputs.online.damodaran import ROLES, IndustryBetas
from betacore.inputs.series.corrections import Correction
from betacore.ui.data import currencies
from betacore.ui.data.files import drop
from betacore.ui.data.session import own_data
from betacore.ui.widgets.browser import tab_storage
from betacore.ui.widgets.memory import remember

FILES, CHOICES, INDUSTRIES = "files", "choices", "industries"
# The choices that name a private series, and so are not in the address.
PRIVATE_KEYS = ("own.market", "own.asset", "own.rate")
# Larger files would not fit even when packed.
MOST_BYTES = 8 * 1024**2
INDUSTRY_COLUMNS = [*list(ROLES)[1:], "tax_rate"]


def keep() -> None:
    sources = tuple(upload.source for upload in own_data().uploads.values())
    tab_storage.keep(FILES, remember("kept files", sources, lambda: _packed(sources)) if sources else "")
    keep_choices()
    if loaded := drop.loaded_industries():
        tab_storage.keep(INDUSTRIES, remember("kept industries", loaded, lambda: _industries_text(loaded)))


def keep_choices(place: str = "") -> None:
    own, state = own_data(), st.session_state
    choices = {
        "corrections": {name: list(map(astuple, upload.corrections)) for name, upload in own.uploads.items()},
        "splits": [(split.series, str(split.date), split.ratio) for split in own.splits],
        "bad_prints": [(name, str(date)) for name, date in own.bad_prints],
        "tickers": own.fetches.private_tickers,
        "currencies": state.get(currencies.STATED, {}),
        "chosen": {key: state[key] for key in PRIVATE_KEYS if state.get(key)},
    }
    tab_storage.keep(CHOICES, json.dumps(choices) if own.uploads or own.fetches.private_tickers else "", place)


def _packed(sources: tuple[Source, ...]) -> str:
    """All the files or none, since a part of them could give another answer."""
    if sum(len(source.data) for source in sources) > MOST_BYTES:
        return ""
    return json.dumps({source.name: base64.b64encode(zlib.compress(source.data)).decode() for source in sources})


def restore_data(files: str, choices: str) -> list[Note]:
    """Returns a warning if files are missing. A damaged text raises, and changes nothing."""
    packed, chosen = json.loads(files or "{}"), json.loads(choices)
    corrections = {name: [Correction(*map(str, one)) for one in given] for name, given in chosen["corrections"].items()}
    splits = tuple(Split(str(name), np.datetime64(day, "D"), _ratio(ratio)) for name, day, ratio in chosen["splits"])
    bad_prints = tuple((str(name), np.datetime64(day, "D")) for name, day in chosen.get("bad_prints", ()))
    tickers = [str(ticker) for ticker in chosen["tickers"]]
    stated = {name: code for name, code in chosen["currencies"].items() if code in {*CODES, "GBX"}}
    picks = {key: str(name) for key, name in chosen["chosen"].items() if key in PRIVATE_KEYS}
    whole = packed.keys() == corrections.keys()
    sources = [Source(name, _unpacked(text)) for name, text in packed.items()] if whole else []
    own = own_data()
    for source in sources:
        own.add(source)
    for name in own.uploads.keys() & corrections.keys():
        own.correct(name, corrections[name])
    own.splits, own.fetches.private_tickers = splits if whole else (), tickers
    own.bad_prints = bad_prints if whole else ()
    st.session_state.update({currencies.STATED: stated} | (picks if whole else {}))
    text = f"{listing(corrections)} could not be kept through the refresh, being too large. Drop the data in again."
    return [] if whole else [Note(text, alarm=True)]


def _ratio(value: Any) -> float:
    if not 1e-4 < float(value) < 1e4:
        raise ValueError("no such split")
    return float(value)


def _unpacked(text: str) -> bytes:
    reader = zlib.decompressobj()
    data = reader.decompress(base64.b64decode(text), MOST_BYTES + 1)
    if not reader.eof:
        raise ValueError("the file is cut short, or too large")
    return data


def _industries_text(loaded: IndustryBetas) -> str:
    tables = {"table": loaded.table.to_csv(), "totals": loaded.totals.to_csv()}
    return json.dumps(tables | {"date": loaded.date, "region": loaded.region, "notes": loaded.notes})


def restore_industries(text: str) -> None:
    kept = json.loads(text)
    table, totals = (
        pd.read_csv(
            io.StringIO(kept[key]),
            index_col="industry",
            dtype={"industry": "str"},
            keep_default_na=False,
            na_values=[""],
        )[INDUSTRY_COLUMNS].astype(float)
        for key in ("table", "totals")
    )
    if table.empty or table.index.hasnans or not table.index.is_unique:
        raise ValueError("not a table of industries")
    notes = [Note(str(note)) for note in kept["notes"]]
    st.session_state[drop.LOADED_INDUSTRIES] = IndustryBetas(
        table, totals, str(kept["date"]), str(kept["region"]), notes
    )
