"""Renew the directory, from Yahoo or from files. Prices are held in memory only, a batch at a time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from betacore.analysis.directory import renewing
from betacore.domain.exchanges import US_INDEX
from betacore.domain.known_series import market_rank
from betacore.domain.notes import Note
from betacore.domain.periods import Frequency
from betacore.domain.series import Dataset, History
from betacore.domain.sharing import forget_shared
from betacore.inputs.online.failures import Cause, Failure
from betacore.inputs.online.paced import PacedFetcher, Quoted
from betacore.inputs.online.symbols import not_a_symbol, yahoo_symbol
from betacore.reference import renewals
from betacore.reference.directory import directory
from betacore.reference.securities.catalogue import OBSCURE
from betacore.reference.securities.finder import find
from betacore.reference.securities.search import benchmark_symbol

BATCH = 100
# A symbol is not asked for again within the first. After the second it goes before those that were asked since.
CURRENT, OVERDUE = timedelta(days=7), timedelta(days=90)
INDEX_FUNDS = ("SPY", "VOO", "IVV")
NO_MARKET = "not a share, a fund or a coin of a market that the directory covers"


@dataclass
class Outcome:
    """`unrenewed` says why, for each symbol that was not renewed. `left` were not reached, since it `stopped`."""

    renewed: list[str] = field(default_factory=list)
    unrenewed: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    left: int = 0
    stopped: Cause | KeyboardInterrupt | None = None


def spelled(text: str) -> str:
    """The directory's symbol for a heading, or else Yahoo's. An index goes by many names."""
    index = benchmark_symbol(text, by_name=False) if market_rank(text) is not None else None
    return directory().listed_as(text) or index or yahoo_symbol(text)


def _is_placeable(symbol: str) -> bool:
    return not not_a_symbol(symbol) and renewing.has_a_market(symbol)


def _stored() -> renewals.Renewals:
    """A damaged file is replaced. A later version's is not."""
    try:
        return renewals.read()
    except renewals.NewerFormat:
        raise
    except renewals.DAMAGE:
        return renewals.Renewals()


def _save(
    outcome: Outcome, quoted: Mapping[str, Quoted], guides: Mapping[str, Quoted], asked: Sequence[str] = ()
) -> None:
    stored = _stored()
    if quoted:
        measured = renewing.measure(quoted, guides)
        stored = renewing.with_measured(stored, measured)
        outcome.renewed += measured.rows.index.tolist()
        outcome.unrenewed |= measured.unrenewed
    renewals.write(replace(stored, asked=stored.asked | dict.fromkeys(asked, str(date.today()))))


def from_files(dataset: Dataset, symbols: Sequence[str] | None = None) -> Outcome:
    outcome, quoted = Outcome(notes=[note for note in dataset.notes if note.alarm]), dict[str, Quoted]()
    for name, history in dataset.series.items():
        if why := _why_unusable(history, symbol := spelled(name), quoted):
            outcome.unrenewed[name] = why
        else:
            quoted[symbol] = Quoted(history)
    guides = dict(quoted)
    if US_INDEX not in quoted and (fund := next((fund for fund in INDEX_FUNDS if fund in quoted), None)):
        guides[US_INDEX] = quoted[fund]
        outcome.notes.append(Note(f"{fund} stood in for the S&P 500."))
    if symbols is not None:
        outcome.unrenewed = {
            symbol: outcome.unrenewed.get(symbol, "not in the files") for symbol in set(symbols) - set(quoted)
        }
        quoted = {symbol: quoted[symbol] for symbol in symbols if symbol in quoted}
    _save(outcome, quoted, guides)
    forget_shared()
    return outcome


def _why_unusable(history: History, symbol: str, taken: Mapping[str, Quoted]) -> str:
    if history.is_rate or history.is_factor or history.excess or not _is_placeable(symbol):
        return NO_MARKET
    if symbol not in directory().table.index and _is_a_name(history.name):
        return "a name, not a symbol"
    if history.frequency is not Frequency.DAILY or not history.dated:
        return "not daily prices"
    if history.present()[0][-1].item() > date.today() + timedelta(days=1):
        return "prices dated after today"
    return "a second series of that symbol" if symbol in taken else ""


def _is_a_name(heading: str) -> bool:
    """Taken as a new symbol, "Apple" or MARKET would stand in the way of what people mean by it."""
    return heading != heading.upper() or market_rank(heading) is not None or find(heading).symbol not in ("", heading)


def due(symbols: Sequence[str] | None = None) -> list[str]:
    """Those that were not asked for lately, the most used first. By default, of the whole directory."""
    asked, ranks = _stored().asked, directory().table["rank"].to_dict()
    current, overdue = (str(date.today() - age) for age in (CURRENT, OVERDUE))
    wanted = ranks if symbols is None else symbols
    waiting = [symbol for symbol in wanted if asked.get(symbol, "") <= current]
    return sorted(waiting, key=lambda symbol: (asked.get(symbol, "") > overdue, ranks.get(symbol, OBSCURE)))


def from_yahoo(symbols: Sequence[str], fetcher: PacedFetcher, advance: Callable[[], object] = bool) -> Outcome:
    """Each batch is saved with the date of its asking, so the next run resumes by asking what is `due`."""
    outcome = Outcome(unrenewed={symbol: NO_MARKET for symbol in symbols if not _is_placeable(symbol)})
    symbols = [symbol for symbol in symbols if symbol not in outcome.unrenewed]
    outcome.left, every_guide = len(symbols), {guide for symbol in symbols for guide in renewing.guides_of(symbol)}
    guides: dict[str, Quoted | None] = {}

    def fetch(symbol: str) -> Quoted | None:
        if symbol in every_guide and symbol not in guides:
            guides[symbol] = fetcher.fetch(symbol)
        return guides[symbol] if symbol in guides else fetcher.fetch(symbol)

    for start in range(0, len(symbols), BATCH):
        batch: dict[str, Quoted | None] = {}
        try:
            for symbol in symbols[start : start + BATCH]:
                for guide in renewing.guides_of(symbol):
                    fetch(guide)
                batch[symbol] = fetch(symbol)
                advance()
        except Failure as failure:
            outcome.stopped = failure.cause
        except KeyboardInterrupt as interrupt:
            outcome.stopped = interrupt
        if batch:
            outcome.unrenewed |= {symbol: "no prices at Yahoo" for symbol, quoted in batch.items() if not quoted}
            _save(outcome, _arrived(batch), _arrived(guides), list(batch))
            outcome.left -= len(batch)
        if outcome.stopped:
            break
    forget_shared()
    return outcome


def _arrived(replies: Mapping[str, Quoted | None]) -> dict[str, Quoted]:
    return {symbol: quoted for symbol, quoted in replies.items() if quoted}
