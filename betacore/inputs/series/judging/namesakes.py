"""Settle the series of one file that share a name: pieces of one history, repeats, or different series."""

import math
from collections import defaultdict
from dataclasses import replace

from betacore.domain.known_series import market_rank
from betacore.domain.names import distinct_name
from betacore.domain.notes import Note
from betacore.domain.series import Naming
from betacore.inputs.series.drafts import Candidate
from betacore.inputs.series.joining import MOST_NAMESAKES, join
from betacore.inputs.series.judging.evidence import by_table, is_asset, is_generic, is_market, kept

REPEAT = "an earlier series' name"
SECOND_MARKET = "a second market"


def join_pieces(candidates: list[Candidate]) -> list[Candidate]:
    """A history that goes on under a repeated header, or that each sheet repeats, becomes one."""
    namesakes: dict[str, list[Candidate]] = defaultdict(list)
    whole = []
    for candidate in candidates:
        for first in namesakes[candidate.name][:MOST_NAMESAKES]:
            same_sheet = first.table.grid.sheet == candidate.table.grid.sheet
            trusted = candidate.is_named and (same_sheet or not is_generic(candidate))
            if first.table is not candidate.table and (joined := join(first.entry, candidate.entry, trusted=trusted)):
                first.entry = replace(first.entry, history=joined, cells=first.entry.cells + candidate.entry.cells)
                first.remarks += candidate.remarks
                first.pieces.append(candidate.table)
                break
        else:
            namesakes[candidate.name].append(candidate)
            whole.append(candidate)
    return whole


def judge_markets(candidates: list[Candidate]) -> None:
    """The market beside the assets is dated as they are. One in a table of its own must have a plainer name."""
    with_assets = {candidate.table for candidate in candidates if is_asset(candidate)}
    ranks = {c: market_rank(c.name) or 0 for c in candidates if is_market(c)}
    at_home = min((rank for market, rank in ranks.items() if market.table in with_assets), default=math.inf)
    for market, rank in ranks.items():
        if market.table not in with_assets and rank >= at_home:
            market.why_aside = SECOND_MARKET


def judge_stacked(candidates: list[Candidate]) -> None:
    """Further down the same column, a name comes back with other figures: equal weights, counts, sizes."""
    seen = set()
    for candidate in candidates:
        place = (candidate.name, candidate.table.grid.sheet, candidate.entry.cells[0].column)
        if place in seen and candidate.is_named and not is_generic(candidate):
            candidate.why_aside = REPEAT
        seen.add(place)


def judge_repeats(candidates: list[Candidate]) -> None:
    """Outside the block, a name comes back with other figures about the same thing, unless it could be anything's."""
    firsts: dict[str, Candidate] = {}
    for candidate in sorted(candidates, key=lambda candidate: -candidate.history.frequency.per_year):
        first = firsts.setdefault(candidate.stem, candidate)
        if first is candidate or candidate.in_block or not candidate.is_named:
            continue
        alike = (first.history.kind, first.history.frequency) == (candidate.history.kind, candidate.history.frequency)
        if not (alike and is_generic(candidate)):
            candidate.why_aside = REPEAT
        elif market_rank(candidate.name) is not None:
            text = f"its values differ from those of {first.name}. Check which market each asset belongs with."
            candidate.remarks.append(Note(text, alarm=True, flag="--market"))


def give_distinct_names(candidates: list[Candidate]) -> None:
    """Kept series have first call on a name. A later one adds its sheet's, or a number."""
    for members in by_table(kept(candidates)).values():
        numbered = [candidate for candidate in members if candidate.unnumbered and not candidate.is_named]
        if len(numbered) == 1:
            only = numbered[0]
            only.entry = replace(only.entry, history=replace(only.history, name=only.unnumbered))
            only.remarks = [remark for remark in only.remarks if remark.flag != "--name"]
    firsts: dict[str, Candidate] = {}
    for candidate in [*kept(candidates), *(candidate for candidate in candidates if candidate.why_aside)]:
        entry, sheet = candidate.entry, candidate.table.grid.sheet
        if first := firsts.get(candidate.name):
            if sheet != first.table.grid.sheet and entry.naming is Naming.CONTENT:
                entry = replace(entry, read_as=f"{entry.read_as} ({sheet})")
            name = distinct_name(entry.read_as if entry is not candidate.entry else candidate.name, firsts)
            candidate.entry = replace(entry, history=replace(entry.history, name=name))
        firsts[candidate.name] = candidate
