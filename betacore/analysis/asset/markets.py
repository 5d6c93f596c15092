"""Which loaded series is the market."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from betacore.domain.known_series import hints_at_market, market_rank
from betacore.domain.notes import Note, listing
from betacore.domain.series import Dataset, History
from betacore.errors import BetaError

NATIONAL_INDEX = 2
# An index is about as calm as its calmer members. A series that moves this much more than the others is in doubt.
MUCH_WILDER = 1.15
MOST_COMPARED = 100


def _rank(history: History) -> int | None:
    rank = market_rank(history.name)
    return 0 if rank is None and history.called_market else rank


def _order(history: History) -> tuple[int, int | None]:
    """Finer data first, so that a monthly factor file does not displace a daily index."""
    return -history.frequency.per_year, _rank(history)


def plain_markets(histories: Iterable[History]) -> list[History]:
    """The series whose names are a market's, the plainest first."""
    return sorted((h for h in histories if not h.is_rate and _rank(h) is not None), key=_order)


def pick_market(histories: Iterable[History]) -> History | None:
    """The market, where one name makes it plain. Two national indices leave the choice to the user."""
    histories = list(histories)
    markets = plain_markets(histories)
    if len(markets) > 1 and _order(markets[0]) == _order(markets[1]) and _rank(markets[0]) == NATIONAL_INDEX:
        return None
    if markets and not markets[0].name_guessed:
        return markets[0]
    candidates = _candidates(histories)
    doubtful = markets[:1] or [history for history in candidates if hints_at_market(history.name)]
    if len(doubtful) != 1:
        return None
    others = [history for history in candidates[:MOST_COMPARED] if history is not doubtful[0]]
    borne_out = _is_calm_enough(doubtful[0], others) if others else bool(markets)
    return doubtful[0] if borne_out else None


def _candidates(histories: Iterable[History]) -> list[History]:
    return [history for history in histories if not history.is_rate and not history.is_factor]


def _is_calm_enough(market: History, assets: list[History]) -> bool:
    """A doubtful name is not believed when the assets are much calmer: the regression might run backwards."""
    return bool(_volatility(market) <= MUCH_WILDER * np.median([_volatility(asset) for asset in assets]))


def _volatility(history: History) -> float:
    return float(history.moves().std() * history.frequency.per_year**0.5)


def likeliest_market(histories: Iterable[History]) -> History | None:
    """A proposal for the user to confirm: of the calmer series, the one that the others follow most closely."""
    histories = _candidates(histories)
    named = plain_markets(histories) or [history for history in histories if hints_at_market(history.name)]
    histories = list(dict.fromkeys([*named, *histories]))[:MOST_COMPARED]
    if len(histories) < 2 or len({history.dated for history in histories}) > 1:
        return None
    volatilities = np.array([_volatility(history) for history in histories])
    moves = pd.concat([history.moves() for history in histories], axis=1, sort=True)
    following = moves.corr().fillna(0).to_numpy().sum(axis=1)
    moving = volatilities > 0
    if not moving.any():
        return None
    calm = moving & (volatilities <= np.median(volatilities[moving]))
    preferred = calm & np.array([history in named for history in histories])
    return histories[int(np.argmax(np.where(preferred if preferred.any() else calm, following, -np.inf)))]


def asset_names(dataset: Dataset, market: str | None, rate: str | None) -> list[str]:
    """The series that a visitor would call assets: factors only when there is nothing else."""
    others = [h for name, h in dataset.series.items() if name not in (market, rate) and not h.is_rate]
    return [history.name for history in [h for h in others if not h.is_factor] or others]


def choose_market(dataset: Dataset, name: str | None) -> tuple[History, list[Note]]:
    if name is not None:
        market = dataset.find(name, "--market")
        if market.is_rate:
            raise BetaError(
                f"{market.name} was read as an interest rate, so it cannot be the market. Choose another, "
                "or set its kind.",
                flag="--market, --kind",
            )
        return market, []
    if picked := pick_market(dataset.series.values()):
        return picked, [Note(f"{picked.name} was picked as the market, by its name.", flag="--market")]
    if len(dataset.names) == 1:
        text = f"{dataset.names[0]} is the only series, and beta needs a market too. Add an index's file."
        raise BetaError(text, flag="--market")
    likeliest = likeliest_market(dataset.series.values())
    proposal = f" By its moves, {likeliest.name} is the likeliest." if likeliest else ""
    raise BetaError(
        f"No name makes it plain which series is the market.{proposal} Choose one of {listing(dataset.names)}, "
        "or add an index.",
        flag="--market",
    )
