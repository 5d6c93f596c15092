"""Put the readings of several files together as one dataset."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from betacore.domain.names import distinct_name
from betacore.domain.notes import Note, listing
from betacore.domain.periods import Frequency
from betacore.domain.series import Dataset, Entry, History, Naming, Reading
from betacore.errors import BetaError
from betacore.inputs.cells import limits
from betacore.inputs.cells.sources import Source, SourceLike, distinct_file_name, open_source, source_name
from betacore.inputs.series.corrections import Correction, Corrections
from betacore.inputs.series.dating import settle_dates
from betacore.inputs.series.joining import MOST_NAMESAKES, join
from betacore.inputs.series.reader import failed, read_source


def load(*sources: SourceLike | Source, corrections: Iterable[Correction] = ()) -> Dataset:
    """Read paths or named file objects. A file that fails becomes a note, unless all of them do."""
    readings = read_all(sources, corrections)
    return combine([reading for group in readings for reading in group])


def read_all(sources: Iterable[SourceLike | Source], corrections: Iterable[Correction]) -> list[list[Reading]]:
    """The readings of each source in turn."""
    told = Corrections(tuple(corrections))
    names: set[str] = set()
    groups = []
    for source in sources:
        names.add(name := distinct_file_name(source_name(source), names))
        try:
            groups.append(read_source(replace(open_source(source), name=name), told))
        except BetaError as error:
            groups.append([failed(name, error)])
        check_size(reading for group in groups for reading in group)
    unused = [item for item in told.items if item not in told.used]
    if unused and not any(reading.error for group in groups for reading in group):
        if unused[0].setting == "keep":
            aside = listing(entry.history.name for group in groups for reading in group for entry in reading.aside)
            remedy = f"Choose from {aside}." if aside else "Nothing was."
            raise BetaError(f'No series called "{unused[0].value}" was set aside. {remedy}', flag="--keep")
        raise BetaError(
            f'No file or series is called "{unused[0].target}", so its {unused[0].setting} cannot be set. '
            f"Name one of {listing([*sorted(names), *(e.read_as for g in groups for r in g for e in r.entries)])}.",
            flag=f"--{unused[0].setting}",
        )
    return groups


def check_size(readings: Iterable[Reading]) -> None:
    sizes = [len(entry.history.values) for reading in readings for entry in reading.entries]
    limits.check_series(len(sizes))
    limits.check_cells(sum(sizes))


def combine(readings: list[Reading]) -> Dataset:
    """Join pieces of one history, and number different series that share a name."""
    errors = [reading.error for reading in readings if reading.error]
    if len(errors) == len(readings):
        raise errors[0] if errors else BetaError("No file was given. Pass at least one.")
    check_size(readings)
    namesakes: dict[str, list[Entry]] = defaultdict(list)
    file_of = {entry: reading.file for reading in readings for entry in reading.entries}
    for entry in file_of:
        namesakes[entry.history.name].append(entry)
    series: dict[str, History] = {}
    final_names: dict[Entry, str] = {}
    taken, joined, parted = set(namesakes), defaultdict(list), defaultdict(list)
    for name, entries in namesakes.items():
        for number, (history, pieces) in enumerate(_join_pieces(entries)):
            taken.add(final := distinct_name(name, taken) if number else name)
            series[final] = replace(history, name=final) if number else history
            final_names |= dict.fromkeys(pieces, final)
            files = tuple(file_of[piece] for piece in pieces)
            if len(pieces) > 1:
                joined[files, all(piece.naming is Naming.NOWHERE for piece in pieces)].append(final)
            if number:
                parted[files].append(final)
    notes = [Note(f"{error} The file is left out.", alarm=True, flag=error.flag) for error in errors]
    readings = [_renamed(reading, final_names) for reading in readings]
    notes += [note for reading in readings for note in reading.notes]
    for (files, unnamed), names in joined.items():
        doubt = " The files name no asset: if they hold different ones, give each a name." if unnamed else ""
        text = f"{listing(names)}: joined from {listing(files)}, whose values fit together.{doubt}"
        notes.append(Note(text, alarm=unnamed, series=names, flag="--name" if unnamed else ""))
    for files, names in parted.items():
        text = f"{listing(names)}, from {listing(files)}: kept apart from a series of that name with other values."
        notes.append(Note(text, flag="--name"))
    settled, dating_notes = settle_dates(_tables(readings, series))
    return Dataset(series | settled, notes + dating_notes, readings)


def _tables(readings: list[Reading], series: dict[str, History]) -> list[list[History]]:
    """The series that share a column of dates and a frequency. None, where all are daily and so beyond doubt."""
    if all(history.frequency is Frequency.DAILY for history in series.values()):
        return []
    places = {
        entry.history.name: (reading, *((at.sheet, at.date_column, at.header_row) for at in entry.cells[:1]))
        for reading in readings[::-1]
        for entry in reading.entries
    }
    tables = defaultdict(list)
    for name, history in series.items():
        if history.dated and not (history.is_rate or history.is_factor):
            tables[places[name], history.frequency].append(history)
    return list(tables.values())


def _join_pieces(entries: list[Entry]) -> list[tuple[History, list[Entry]]]:
    """Group namesakes into histories, in the order in which they were given."""
    if len(entries) == 1:
        return [(entries[0].history, entries)]
    groups: list[tuple[History, list[Entry]]] = []
    for entry in sorted(entries, key=lambda entry: entry.history.present()[0][0].astype(np.int64)):
        fits = [
            (position, joined)
            for position, (history, pieces) in list(enumerate(groups))[:MOST_NAMESAKES]
            if (joined := join(replace(pieces[0], history=history), entry))
        ]
        if len(fits) == 1:
            position, joined = fits[0]
            groups[position] = joined, [*groups[position][1], entry]
        else:
            groups.append((entry.history, [entry]))
    given = {entry: position for position, entry in enumerate(entries)}
    return sorted(groups, key=lambda group: min(given[piece] for piece in group[1]))


def _renamed(reading: Reading, final_names: dict[Entry, str]) -> Reading:
    """The reading under its series' final names, with notes that name the file and concern only them."""
    names = {entry.history.name: final_names[entry] for entry in reading.entries}
    entries = [
        entry if name == entry.history.name else replace(entry, history=replace(entry.history, name=name))
        for entry, name in zip(reading.entries, names.values(), strict=True)
    ]
    scoped = [Note(n, alarm=n.alarm, series=n.series or names, flag=n.flag) for n in reading.notes]
    notes = [note.renamed(names, f"{reading.file}: ") for note in scoped]
    return replace(reading, entries=tuple(entries), notes=tuple(notes))
