"""Run the reading stages over one file."""

from dataclasses import replace

import numpy as np

from betacore.domain.known_series import EXCESS_MARKET
from betacore.domain.names import distinct_name, fold
from betacore.domain.notes import Note, about, counted, merged
from betacore.domain.series import Entry, Kind, Naming, Reading
from betacore.errors import BetaError, LimitExceeded
from betacore.inputs.cells import limits
from betacore.inputs.cells.grid import Grid
from betacore.inputs.cells.sources import Source, distinct_file_name, read_grids, unpack
from betacore.inputs.series import file_names
from betacore.inputs.series.corrections import Corrections
from betacore.inputs.series.drafts import Candidate
from betacore.inputs.series.judging.evidence import kept
from betacore.inputs.series.judging.namesakes import give_distinct_names
from betacore.inputs.series.judging.verdict import aside_note
from betacore.inputs.series.survey import Survey

FRENCH_MARKET = "Mkt"


def read_source(source: Source, corrections: Corrections) -> list[Reading]:
    """A reading for the file, or for each file in an archive. A failure is a reading with an error."""
    try:
        members = named_members(source)
    except BetaError as error:
        return [failed(source.name, error)]
    readings: list[Reading] = []
    series = cells = 0
    for name, member in members.items():
        grids = []
        try:
            grids = read_grids(member)
            limits.check_cells(cells := cells + sum(grid.height * grid.width for grid in grids))
            readings.append(_read_file(name, member.name, grids, corrections.within(source.name).within(name)))
            limits.check_series(series := series + len(readings[-1].entries))
        except LimitExceeded as error:
            return [failed(source.name, error)]
        except BetaError as error:
            readings.append(failed(name, error, has_cells=bool(grids)))
    return readings


def named_members(source: Source) -> dict[str, Source]:
    """The files in a source, by the names that their readings have."""
    members = unpack(source)
    named: dict[str, Source] = {}
    for member in members:
        named[source.name if len(members) == 1 else distinct_file_name(member.name, named)] = member
    return named


def failed(file: str, error: BetaError, *, has_cells: bool = False) -> Reading:
    kind = LimitExceeded if isinstance(error, LimitExceeded) else BetaError
    return Reading(file, error=kind(f"{file}: {error}", flag=error.flag, choices=error.choices), has_cells=has_cells)


def _read_file(file: str, inner_name: str, grids: list[Grid], corrections: Corrections) -> Reading:
    survey = Survey(inner_name, corrections)
    candidates = survey.run(grids)
    give_distinct_names(candidates)
    _bring_back(candidates, corrections.values("keep", (candidate.name for candidate in candidates)))
    data, workings = kept(candidates), [candidate for candidate in candidates if candidate.why_aside]
    aside = tuple(replace(candidate.entry, why_aside=candidate.why_aside) for candidate in workings)
    unsaved = _unsaved_formulas(grids[0].unsaved_formulas)
    if not data:
        error = survey.refusal(bool(aside))
        error = BetaError(f"{error} {unsaved}".strip(), flag=error.flag, choices=error.choices)
        return replace(failed(file, error, has_cells=True), aside=aside)
    remarks = merged(about(c.name, remark, alarm=remark.alarm, flag=remark.flag) for c in data for remark in c.remarks)
    notes = [*survey.notes_on(data), *remarks, *aside_note(workings, any(c.table.has_side_cells for c in data))]
    notes += [Note(unsaved, alarm=len(data) < 2)] if unsaved else []
    entries = _with_french_market([candidate.entry for candidate in data], notes)
    order = next((c.table.dates.order for c in data if c.table.dates and c.table.dates.order), "")
    if len(entries) == 1:
        history = entries[0].history
        entries = [replace(entries[0], history=replace(history, aliases=(*history.aliases, file_names.stem(file))))]
    return Reading(file, tuple(entries), tuple(dict.fromkeys(notes)), order, aside=aside)


def _bring_back(candidates: list[Candidate], names: list[str]) -> None:
    for candidate in candidates:
        if candidate.name.casefold() in map(str.casefold, names):
            candidate.why_aside = ""


def _unsaved_formulas(count: int) -> str:
    if not count:
        return ""
    return (
        f"The workbook has {counted(count, 'formula')} with no saved value, as when a program wrote it. "
        "To use them, open it in a spreadsheet and save it again."
    )


def _with_french_market(entries: list[Entry], notes: list[Note]) -> list[Entry]:
    """Ken French's Mkt-RF is an excess return; adding his RF back gives the market itself."""
    excess = next(
        (e for e in entries if e.history.excess and fold(e.read_as) in EXCESS_MARKET),
        None,
    )
    rate = next((e.history for e in entries if e.history.is_rate and e.history.kind is Kind.RETURNS), None)
    if excess is None or rate is None or not np.array_equal(excess.history.dates, rate.dates):
        return entries
    name = distinct_name(FRENCH_MARKET, [entry.history.name for entry in entries])
    name = excess.history.name if excess.naming is Naming.USER else name
    market = replace(excess.history, name=name, values=excess.history.values + rate.values, excess=False)
    notes[:] = [note.renamed({excess.history.name: name}) for note in notes]
    notes.append(Note(f"{name} is {excess.read_as} plus {rate.name}: the market's whole return.", series=[name]))
    return [replace(entry, history=market) if entry is excess else entry for entry in entries]
