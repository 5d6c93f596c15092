"""The table of options and futures: what each counts for, and the figures that its owner may know better."""

from typing import Any

import streamlit as st

from betacore.analysis.portfolio.assessment import Assessment
from betacore.domain.portfolio import tidy_options
from betacore.ui.portfolio.state import Workspace

NUMBER, TEXT = st.column_config.NumberColumn, st.column_config.TextColumn
REMOVED = "portfolio.option_removed"


def show(workspace: Workspace, assessment: Assessment | None) -> None:
    entered, key = workspace.portfolio.options, f"portfolio.options.{workspace.revision}"

    def edit() -> None:
        changed = entered.astype(object)
        for at, cells in st.session_state[key]["edited_rows"].items():
            for column, value in cells.items():
                changed.at[int(at), column] = value
        workspace.change(options=tidy_options(changed))

    def remove() -> None:
        workspace.change(options=tidy_options(entered.drop(st.session_state[REMOVED]["row"], errors="ignore")))

    columns: dict[str, Any] = {
        "option": TEXT("Contract", disabled=True),
        "account": TEXT("Account", disabled=True),
        "units": NUMBER("Units", format="localized", disabled=True, help="Contracts times their multiplier"),
        "value": NUMBER("Value", format="%,.0f", disabled=True),
        "delta": NUMBER("Delta", format="%.2f", min_value=-1, max_value=1, help="The file's, or from the price"),
        "underlying_price": NUMBER("Underlying's price", format="%,.2f", min_value=0),
        "exposure": NUMBER("Exposure", format="%,.0f", disabled=True, help="Units times delta times that price"),
        "remove": st.column_config.ButtonColumn(
            "", width=40, type="tertiary", help="Remove", key=REMOVED, on_click=remove
        ),
    }
    if not entered["account"].any():
        del columns["account"]
    st.subheader("Options and futures", anchor=False)
    rows = (
        (assessment.options if assessment else entered).assign(remove=":material/close:").reindex(columns=list(columns))
    )
    st.data_editor(rows, key=key, on_change=edit, column_config=columns, hide_index=True, placeholder="", alt="Options")
    st.caption("They count at today's delta, which changes in a large move. No route trades them, or what covers them.")
