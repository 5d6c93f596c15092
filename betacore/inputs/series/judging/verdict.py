"""Judge a file's series in turn by each kind of evidence, and say in one note what was set aside."""

from collections import defaultdict

from betacore.domain.notes import Note, listing
from betacore.inputs.series.drafts import Candidate
from betacore.inputs.series.judging.derived import judge_derived
from betacore.inputs.series.judging.evidence import judge_columns, judge_tables, kept, mark_block
from betacore.inputs.series.judging.namesakes import join_pieces, judge_markets, judge_repeats, judge_stacked
from betacore.inputs.series.layout.table import Table

# One table of one kind with more series than this is a vendor's panel, which nobody has worked in.
LARGEST_WORKED_TABLE = 40
# Series are compared in pairs.
MOST_JUDGED = 400


def judge(candidates: list[Candidate], chosen: set[Table]) -> list[Candidate]:
    """Give the workings their `why_aside`. `chosen` tables are those that the user pointed at."""
    several = len({candidate.table for candidate in candidates}) > 1
    candidates = join_pieces(candidates) if several else candidates
    judge_tables(candidates, chosen)
    if several:
        judge_stacked(kept(candidates))

    def in_doubt() -> list[Candidate]:
        return [candidate for candidate in kept(candidates) if candidate.table.picked is None]

    is_uniform = len({(candidate.table, candidate.has_prices) for candidate in in_doubt()}) == 1
    is_small = len(in_doubt()) <= (LARGEST_WORKED_TABLE if is_uniform else MOST_JUDGED)
    if not (is_small or several):
        return candidates
    mark_block(in_doubt())
    if is_small:
        judge_columns(in_doubt())
        judge_derived(in_doubt())
    judge_markets(in_doubt())
    judge_repeats(in_doubt())
    return candidates


def aside_note(aside: list[Candidate], has_side_cells: bool) -> list[Note]:
    names = defaultdict(list)
    for candidate in aside:
        names[candidate.why_aside].append(candidate.name)
    parts = [f"{listing(group, 3)} ({why})" for why, group in names.items()]
    if has_side_cells:
        parts.append("cells beside the table")
    return (
        [Note(f"Set aside as workings: {'; '.join(parts)}.", flag="--keep" if aside else "--series")] if parts else []
    )
