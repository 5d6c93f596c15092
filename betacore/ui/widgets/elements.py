"""The pieces that every page is built from. All text from a user reaches Markdown through `plain`."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from betacore.domain.notes import Note
from betacore.errors import BetaError
from betacore.outputs import provenance
from betacore.outputs.figures.style import CONFIG, literal, literals
from betacore.outputs.readings import Card
from betacore.outputs.text_files import to_csv

# Streamlit acts on these even behind backslashes: links, emoji and icon codes, and arrows.
ACTIVE = re.compile(r"://|www\.|@|:[\w+-]+[:/\[]|^(<-+>?|-+>|--|[<>~]=)$", re.IGNORECASE)
MARKUP = re.compile(r"[\\`*_\[\]<>$~|#]|&(?=#|\w+;)")
BLOCK_START = re.compile(r"^(\d*)([-+.)])(?=\s|$|--)")
Content = TypeVar("Content")
MOST_ALARMS = 3
MOST_NOTES = 100
KEPT: dict[str, Any] = {"persist_state": "session"}
IN_LINK: dict[str, Any] = {"bind": "query-params", **KEPT}


def plain(text: object) -> str:
    """Markdown that shows `text` as it is."""

    def word(token: str) -> str:
        if not ACTIVE.search(token):
            return MARKUP.sub(r"\\\g<0>", token)
        fence = "`" * (1 + max(map(len, re.findall("`+", token)), default=0))
        return f"{fence} {token} {fence}"

    return BLOCK_START.sub(r"\1\\\2", " ".join(map(word, str(text).split())))


def heading(title: str, lead: str) -> None:
    st.title(title, anchor=False)
    st.caption(lead)


def section(title: str) -> None:
    st.header(title, anchor=False)


def warn(text: object) -> None:
    st.warning(plain(text), icon=":material/warning:")


def refuse(text: object) -> None:
    st.error(plain(text), icon=":material/error:")


def inform(text: object) -> None:
    st.info(plain(text), icon=":material/info:")


@contextmanager
def or_say_why(say: Callable[[object], None] = inform) -> Iterator[None]:
    """A part that cannot be computed says why, and the rest of the page goes on."""
    try:
        yield
    except BetaError as error:
        say(error)


def bullets(texts: Sequence[str]) -> None:
    lines = [f"- {plain(text)}" for text in texts[:MOST_NOTES]]
    more = [f"- and {len(texts) - MOST_NOTES:,} more"] if len(texts) > MOST_NOTES else []
    st.markdown("\n".join(lines + more))


def alarms(notes: Iterable[Note], show: Callable[[Note], None] = warn, most: int = MOST_ALARMS) -> None:
    """The first few warnings in full, and the others a click away."""
    warnings = [note for note in notes if note.alarm]
    with st.container():
        for note in warnings[:most]:
            show(note)
        if rest := warnings[most:]:
            label = f"{len(rest):,} {'more ' if most else ''}warning{'s' if len(rest) > 1 else ''} about the data"
            with st.expander(f":orange[{label}]", icon=":material/warning:"):
                bullets(rest)


def cards(items: Sequence[Card], columns: int = 4) -> None:
    with st.grid(min(columns, len(items)), min_column_width=150):
        for card in items:
            key = f"answer-{file_stem(card.label)}" if card.leads else None  # style.css finds it by this
            with st.container(border=True, gap=None, height="stretch", key=key):
                st.metric(plain(card.label), plain(card.value), help=plain(card.help) or None)
                if card.detail:
                    st.caption("  \n".join(map(plain, card.detail.splitlines())))


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "betacore"


@contextmanager
def panel(title: str) -> Iterator[None]:
    """A bordered box with a title, where a BetaError becomes its explanation."""
    with st.container(border=True, height="stretch"):
        st.markdown(f"**{plain(title)}**")
        with or_say_why():
            yield


def side_by_side() -> Any:
    """Two panels in a row where there is room, and one under the other where there is not."""
    return st.grid(2, min_column_width=380)


@contextmanager
def open_tab(contents: Mapping[str, Content], key: str, *, in_link: bool = True) -> Iterator[Content]:
    """Draw the tabs, enter the open one and give its content. The others are not computed."""
    tabs = st.tabs(list(contents), key=key, on_change="rerun", bind="query-params" if in_link else None)
    tab, content = next(pair for pair in zip(tabs, contents.values(), strict=True) if pair[0].open)
    with tab:
        yield content


def chart(figure: go.Figure, name: str, caption: str = "", *, title: str = "", facts: Sequence[str] = ()) -> None:
    """A download of it stands alone, so there it gets a `title`, and lines of `facts`: figures, dates and source."""
    lines = [*textwrap.wrap(" ".join(facts) or caption, 150)[:3], provenance.made_with()]
    figure.layout.meta = {"title": literal(title or name, 90), "lines": literals(lines, 160)}
    size = {"width": 960, "height": max(figure.layout.height or 0, 400) + 140}
    image = {"toImageButtonOptions": {"format": "png", "filename": file_stem(title or name), "scale": 2, **size}}
    st.plotly_chart(figure, key=f"chart.{name}", config=CONFIG | image, alt=name)
    if caption:
        st.caption(plain(caption))


class Column(NamedTuple):
    """How a table shows a column. A label that ends in % turns fractions into percent."""

    label: str
    number_format: str | None = "%.2f"
    help: str | None = None


def labelled(data: pd.DataFrame, columns: Mapping[str, Column]) -> pd.DataFrame:
    """The columns as a table shows them."""
    shown = {
        column.label: data[key] * 100 if column.label.endswith("%") else data[key] for key, column in columns.items()
    }
    return pd.DataFrame(shown).rename_axis(str(data.index.name or "name").capitalize())


def table(
    data: pd.DataFrame,
    columns: Mapping[str, Column],
    name: str,
    *,
    blank: str = "undefined",
    whole: pd.DataFrame | None = None,
    download: bool = True,
    **more: Any,
) -> None:
    """A sortable table with a CSV of it, or of the `whole` that it is a part of. The CSV leaves out `more` columns."""
    shown = labelled(data, columns)
    config: dict[str, Any] = {
        column.label: st.column_config.NumberColumn(format=column.number_format, help=column.help)
        for column in columns.values()
        if column.number_format
    }
    longest = max((len(str(label)) for label in [shown.index.name, *shown.index[:500]]), default=0)
    config["_index"] = st.column_config.Column(width=min(30 + 6 * longest + 10 * (longest < 12), 260))
    two_places = [column.label for column in columns.values() if column.number_format == "%.2f"]
    unsigned = {label: shown[label].mask(shown[label].between(-0.005, 0, "right"), 0) for label in two_places}  # -0.00
    st.dataframe(
        shown.assign(**unsigned, **{key: data[key] for key in more}),
        column_config=config | more,
        placeholder=blank,
        alt=name,
        height="content" if len(data) <= 14 else 460,
    )
    if download:
        csv_button(shown if whole is None else labelled(whole, columns), name)


def csv_button(data: pd.DataFrame, name: str, label: str = "CSV", kind: Any = "tertiary") -> None:
    st.download_button(
        label,
        lambda: to_csv(data).encode("utf-8-sig"),  # the mark makes Excel read it as UTF-8
        f"{file_stem(name)}.csv",
        "text/csv",
        key=f"csv.{name}",
        on_click="ignore",
        type=kind,
        icon=":material/download:",
    )
