"""betacore refresh: renew the directory, in the user's data folder."""

import argparse
import math
import os
import re
import sys
from collections import defaultdict
from collections.abc import Sequence

from tqdm import tqdm

from betacore.analysis.directory import refresh
from betacore.domain.notes import counted, listing
from betacore.errors import BetaError
from betacore.inputs.cells.small_files import all_rows, locate, opened, ranked_words
from betacore.inputs.online import paced
from betacore.inputs.online.failures import Cause
from betacore.inputs.online.transport import Transport
from betacore.inputs.series.loading import load
from betacore.outputs.text_files import note_lines
from betacore.reference import renewals

SUMMARY = "renew the directory's betas, from Yahoo or from files of prices"
SYMBOL_HEADINGS = {"symbol": ranked_words("symbol, ticker, symbols, tickers, ticker symbol")}
STOPS = {
    Cause.LIMITED: "Yahoo is limiting requests. Wait a few hours",
    Cause.UNREACHABLE: "Yahoo cannot be reached. Check the network connection",
    Cause.SLOW: "Yahoo is too slow. Wait a while",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = "Renews the directory. Yahoo's data is for personal use. No prices are kept."
    parser.add_argument("--prices", nargs="+", metavar="FILE", help="daily prices by symbol, with their index's")
    parser.add_argument(
        "--symbols",
        nargs="+",
        metavar="FILE|SYMBOL",
        help="a list of symbols, or the symbols themselves: only these are renewed, and new ones are added",
    )
    parser.set_defaults(format="table")


def run(options: argparse.Namespace) -> str:
    symbols = _symbols(options.symbols) if options.symbols else None
    if options.prices:
        outcome = refresh.from_files(load(*options.prices), symbols)
    elif due := refresh.due(symbols):
        outcome = _fetch(due)
    else:
        return f"Nothing to do: all were asked for in the last {refresh.CURRENT.days} days."
    report = "\n".join(_report(outcome))
    if not outcome.stopped and (outcome.renewed or not options.prices):
        return report
    print(report, flush=True)
    if not outcome.stopped:
        raise BetaError("Nothing was renewed. It takes daily prices under Yahoo's symbols, with their index's.")
    rest = f"to go on with the {outcome.left:,} left"
    if isinstance(outcome.stopped, KeyboardInterrupt):
        raise BetaError(f"Stopped. Run it again {rest}.")
    why = STOPS.get(outcome.stopped, "Yahoo refuses, or answers with errors. Wait a while")
    raise BetaError(f"{why}, and run it again {rest}. Files of prices work too.", flag="--prices")


def _fetch(symbols: Sequence[str]) -> refresh.Outcome:
    minutes = math.ceil(len(symbols) * paced.SECONDS_APART / 60) or 1
    span = counted(minutes, "minute") if minutes < 90 else counted(round(minutes / 60), "hour")
    print(
        f"Asking Yahoo for {counted(len(symbols), 'symbol')} and their benchmarks, one a second: about {span}. "
        "Its data is for personal use. Ctrl+C stops it, and the next run goes on from there.",
        file=sys.stderr,
    )
    with tqdm(total=len(symbols), unit=" symbols", mininterval=0.2 if sys.stderr.isatty() else 60) as bar:
        return refresh.from_yahoo(symbols, paced.PacedFetcher(Transport()), bar.update)


def _symbols(arguments: Sequence[str]) -> list[str]:
    texts = []
    for argument in arguments:
        is_file = os.path.exists(argument) or re.search(r"(?i)[/\\]|\.(txt|[ct]sv|xlsx?)$", argument)
        texts += _listed_in(argument) if is_file else argument.split(",")
    if not (symbols := list(dict.fromkeys(refresh.spelled(text.strip()) for text in texts if text.strip()))):
        raise BetaError("The list has no symbols. Write one on each line.", flag="--symbols")
    return symbols


def _listed_in(path: str) -> list[str]:
    """The column that is headed Symbol or Ticker, or else every word."""
    with opened(path) as grids:
        rows = all_rows(grids[0])
    for number, row in enumerate(rows[:20]):
        if (column := locate(row, SYMBOL_HEADINGS).get("symbol")) is not None:
            return [below[column] for below in rows[number + 1 :] if column < len(below)]
    return re.findall(r"[^\s,;]+", " ".join(cell for row in rows for cell in row))


def _report(outcome: refresh.Outcome) -> list[str]:
    by_reason = defaultdict(list)
    for symbol, reason in outcome.unrenewed.items():
        by_reason[reason].append(symbol)
    lines = [f"Not renewed ({reason}): {listing(symbols)}." for reason, symbols in by_reason.items()]
    if outcome.renewed:
        lines.insert(0, f"Renewed {counted(len(outcome.renewed), 'symbol')}: {listing(outcome.renewed)}.")
        lines.append(f"Saved in {renewals.path()}. All others keep their figures and their dates.")
    return [*lines, *note_lines(outcome.notes)]
