"""The saved valuation of format 1, and its figures worked out with no help from Betacore."""

import json
import statistics
from pathlib import Path

FORMAT_1 = Path(__file__).parent / "analysis" / "valuation" / "valuation_format_1.json"
LATER = ("private", "confirmed")


def saved_again():
    """The file of format 1 as it is saved today, with the later fields all blank."""
    document = json.loads(FORMAT_1.read_bytes())
    document["leverage"]["Alpha"] |= {"market_value": None, "debt": None, "cash": None, "caution": ""}
    document["industries"]["Gadgets"] |= {"debt_to_equity_percent": None, "firms": None}
    return document | {"betacore_valuation": 2, "currency": "USD", "quotes": {}, "like": ""} | dict.fromkeys(LATER)


def by_hand(
    *, alpha_beta=1.4, tax=0.2, ratio=0.6, premium=0.055, main_value=300, unlevered=None, alpha_debt=0.5, alpha_cash=0.2
):
    peers = [alpha_beta / (1 + (1 - tax) * alpha_debt) / (1 - alpha_cash), (1.48 + 0.2 * 0.6) / 1.6, 0.81 / 0.9]
    if unlevered is None:
        unlevered = (main_value * statistics.median(peers) + 150 * 0.7 + 50 * 0.4) / (main_value + 200)
    relevered = unlevered * (1 + (1 - tax) * ratio) - 0.15 * (1 - tax) * ratio
    equity, debt = 0.04 + relevered / 0.5 * premium + 0.015 + 0.0075, 0.065 * (1 - tax)
    return {
        "Peers' median": statistics.median(peers),
        "Peers' mean": statistics.mean(peers),
        "Standard deviation": statistics.stdev(peers),
        "Standard error of the mean": statistics.stdev(peers) / 3**0.5,
        "Mean correlation": 0.5,
        "Unlevered beta": unlevered,
        "Relevered beta": relevered,
        "Total beta": relevered / 0.5,
        "Cost of equity": equity,
        "After-tax cost of debt": debt,
        "Weight of debt": ratio / (1 + ratio),
        "WACC": (equity + ratio * debt) / (1 + ratio),
    }


def wacc_grid(**changes):
    """Row by row: the company's unlevered beta and 0.1 and 0.2 either side, against no debt to twice its own."""
    centre, ratio = by_hand(**changes)["Unlevered beta"], changes.get("ratio", 0.6)
    return [
        by_hand(**changes | {"unlevered": centre + step / 10, "ratio": ratio * half / 2})["WACC"]
        for step in range(-2, 3)
        for half in range(5)
    ]
