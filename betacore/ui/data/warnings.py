"""The warnings on an asset's data, with the remedies that take one click."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from betacore.analysis.asset.currency import currency_of
from betacore.analysis.asset.estimate import Estimate
from betacore.analysis.asset.faults.checks import BadPrint, Split
from betacore.domain.notes import Note
from betacore.domain.periods import Frequency
from betacore.reference.example import example_dataset
from betacore.ui.data.currencies import CHOICES, TARGET
from betacore.ui.data.session import own_data
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import plain


def warnings(result: Estimate, *names: str, most: int = elements.MOST_ALARMS) -> None:
    """The alarms on these assets, each with its remedy where there is one."""

    def show(note: Note) -> None:
        elements.warn(note)
        for split in result.splits if note.flag == "--adjust-splits" else ():
            if split.series in note.series and str(split.date) in note:
                label = f"Adjust {plain(split.series)} for {split.label}"
                remedy(label, f"split.{split}", partial(_adjust, split))
        if isinstance(note, BadPrint) and result.dataset is not example_dataset():
            remedy("Leave that value out", f"bad.{note}", partial(_leave_out, note))
        daily = not result.table["frequency"].filter(note.series or names).ne(Frequency.DAILY).any()
        if note.flag == "--frequency" and daily and result.table["start"].notna().all():
            _offer(note, "Use weekly returns", recipe="Custom", frequency="Weekly")
        if note.flag == "--convert-to":
            codes = (currency_of(result.dataset.find(name)) for name in (result.market, note.series[0]))
            with st.container(horizontal=True):
                for code in filter(CHOICES.__contains__, codes):
                    _offer(note, f"Measure in {code}", **{TARGET: code})

    elements.alarms(result.notes_on(*names), show, most)


def _offer(note: Note, label: str, **sidebar: str) -> None:
    remedy(label, f"offer.{label}.{note}", partial(st.session_state.update, sidebar))


def remedy(label: str, key: str, change: Callable[[], None], icon: str = "build") -> None:
    """It changes the data or the sidebar, so even from a fragment the whole page must be drawn again."""
    if st.button(label, key, on_click=change, icon=f":material/{icon}:"):
        st.rerun()


def _leave_out(note: BadPrint) -> None:
    own_data().bad_prints += ((note.series[0], note.date),)


def _adjust(split: Split) -> None:
    own_data().splits += (split,)
