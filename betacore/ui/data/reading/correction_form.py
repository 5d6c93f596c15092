"""The form that corrects a series' name, column, kind or unit, and a file's dates or decimal mark."""

import streamlit as st

from betacore.domain.series import Reading
from betacore.inputs.series.corrections import CHOICES, Correction
from betacore.ui.data.session import own_data

AS_READ, EVERY_SERIES = "As read", "Every series"
LABELS = {"kind": "The numbers are", "unit": "Unit", "dates": "Date order", "decimal": "Decimal mark"}
LABELS["dating"] = "Weekly or longer values are of"


def correction_form(upload: str, reading: Reading) -> None:
    own = own_data()
    st.markdown("**Correct a series**")
    grid = st.grid(4, min_column_width=150)
    entries = {entry.read_as: entry for entry in reading.entries}
    choices = list(entries) if len(entries) == 1 else [EVERY_SERIES, *entries]
    series = grid.selectbox("Series", choices, key=f"correct.series.{reading.file}")
    entry = entries.get(series)
    # New keys after each change, so that the fields go back to "as read".
    key = f"correct.{reading.file}.{series}.{len(own.uploads[upload].corrections)}"
    columns = reading.error.choices if reading.error else (entry or reading.entries[0]).other_columns
    grid.text_input(
        "Name",
        key=f"{key}.name",
        placeholder=entry.history.name if entry else "",
        disabled=not entry,
        max_chars=60,
    )
    grid.selectbox("Column", [AS_READ, *dict.fromkeys(columns)], key=f"{key}.column")
    for setting, label in LABELS.items():
        grid.selectbox(label, [AS_READ, *map(str, CHOICES[setting])], key=f"{key}.{setting}")
    with st.container(horizontal=True):
        st.button("Apply", on_click=_apply, args=(upload, reading, series if entry else "", key), type="primary")
        st.button(
            "Undo this file's corrections",
            on_click=own.correct,
            args=(upload, ()),
            disabled=not own.uploads[upload].corrections,
        )


def _apply(upload: str, reading: Reading, series: str, key: str) -> None:
    own, added = own_data(), []
    for setting in ("name", "column", *LABELS):
        value = (st.session_state.get(f"{key}.{setting}") or "").strip()
        whole_file = setting in ("dates", "dating", "decimal") or not series
        if value not in ("", AS_READ):
            added.append(Correction(setting, value, reading.file if whole_file else series))
    own.correct(upload, [*own.uploads[upload].corrections, *added])
