"""One warning for all the assets that share a fault, with each one's own figures kept for its own page."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from betacore.domain.notes import Note, listing


class Alike(Note):
    """A note on one asset. `shared` says the same without its figures."""

    shared: str


class Together(Note):
    parts: list[Note]


def alike(name: str, text: str, shared: str, *, alarm: bool = True, flag: str = "") -> Note:
    note = Alike(text, alarm=alarm, series=[name], flag=flag)
    note.shared = shared
    return note


def gathered(notes: Iterable[Note]) -> list[Note]:
    groups: dict[tuple[str, bool], list[Note]] = defaultdict(list)
    for note in dict.fromkeys(notes):
        groups[note.shared if isinstance(note, Alike) else note, note.alarm].append(note)
    result = []
    for (shared, alarm), parts in groups.items():
        names = list(dict.fromkeys(name for note in parts for name in note.series))
        if len(parts) == 1 or len(names) == 1:
            result += parts
        else:
            result.append(
                note := Together(f"{listing(names)}: {shared}", alarm=alarm, series=names, flag=parts[0].flag)
            )
            note.parts = parts
    return result


def only_on(notes: Iterable[Note], names: Collection[str]) -> list[Note]:
    """The notes that bear on these series, and on no others where a note can be taken apart."""
    parts = (part for note in notes for part in (note.parts if isinstance(note, Together) else [note]))
    return gathered(note for note in parts if not note.series or any(name in names for name in note.series))
