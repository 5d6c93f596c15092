"""Which accounts are sheltered from tax, and which are to be left alone."""

import streamlit as st

from betacore.domain.accounts import Account
from betacore.domain.notes import listing
from betacore.domain.portfolio import Portfolio
from betacore.outputs.portfolio.readings import account_name
from betacore.ui.portfolio.state import Workspace
from betacore.ui.widgets.elements import plain

TAXES = {False: "Taxable", True: "Sheltered"}
MOST_SHOWN = 30


def summary(portfolio: Portfolio) -> str:
    states = {
        name: TAXES[portfolio.is_sheltered(name)].lower()
        + (", left alone" if portfolio.accounts.get(name, Account()).left_alone else "")
        for name in portfolio.account_names
    }
    if list(states) == [""]:
        return f"Your account is taken as {states['']}."
    return f"Accounts: {listing((f'{account_name(name)} ({state})' for name, state in states.items()), 4)}."


def show(workspace: Workspace) -> None:
    names = workspace.portfolio.account_names
    label = "Accounts: which are taxed, and which to leave alone" if len(names) > 1 else "Is the account taxed?"
    box = st.expander(label, key="portfolio.accounts", icon=":material/account_balance:", on_change="rerun")
    if box.open:
        with box:
            for name in names[:MOST_SHOWN]:
                _row(workspace, name, alone_too=len(names) > 1)
            st.caption(
                "A sale in a sheltered account, such as an IRA or an ISA, is not taxed. No cash crosses accounts."
            )


def _row(workspace: Workspace, name: str, alone_too: bool) -> None:
    stated, key = workspace.portfolio.accounts.get(name, Account()), f"portfolio.account.{name}"

    def change(field: str) -> None:
        now = stated._replace(**{field: st.session_state[f"{key}.{field}"]})
        workspace.change(accounts={**workspace.portfolio.accounts, name: now})

    st.session_state.update(
        {f"{key}.sheltered": workspace.portfolio.is_sheltered(name), f"{key}.left_alone": stated.left_alone}
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(account_name(name) if alone_too else name or 'Your account')}**", width=240)
        st.segmented_control(
            f"Tax in {plain(account_name(name))}",
            list(TAXES),
            format_func=TAXES.__getitem__,
            required=True,
            key=f"{key}.sheltered",
            on_change=change,
            args=("sheltered",),
            label_visibility="collapsed",
        )
        if alone_too or stated.left_alone:
            st.toggle("Leave it alone", key=f"{key}.left_alone", on_change=change, args=("left_alone",))
