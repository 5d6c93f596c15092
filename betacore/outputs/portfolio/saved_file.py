"""Write a portfolio as the CSV that inputs/holdings/saved_portfolio.py reads."""

import pandas as pd

from betacore.domain.portfolio import Portfolio
from betacore.inputs.holdings.saved_portfolio import ACCOUNT_TYPES, MARK, SETTINGS, TAXES, VERSION
from betacore.outputs.text_files import to_csv

SWITCH = {True: "yes", False: "no"}


def portfolio_csv(portfolio: Portfolio) -> str:
    lines = [f"{MARK},{VERSION}"]
    for name in SETTINGS:
        value = getattr(portfolio, name)
        lines.append(f"{name},{SWITCH[value] if isinstance(value, bool) else '' if value is None else value}")
    positions = portfolio.positions.assign(locked=portfolio.positions["locked"].map(SWITCH))
    tables = [positions]
    if len(portfolio.options):
        tables.append(portfolio.options)
    if portfolio.accounts:
        taxes = {sheltered: word for word, sheltered in TAXES.items()}
        rows = [(name, taxes[own.sheltered], SWITCH[own.left_alone]) for name, own in portfolio.accounts.items()]
        tables.append(pd.DataFrame(rows, columns=list(ACCOUNT_TYPES)))
    return "\n".join([*lines, "", *map(to_csv, tables)])
