"""The US market's great falls, from the S&P 500's peak to its trough."""

from typing import NamedTuple

import pandas as pd


class Fall(NamedTuple):
    name: str
    start: pd.Timestamp
    end: pd.Timestamp

    @property
    def column(self) -> str:
        """The directory's column of each symbol's return in it."""
        return f"fall_{self.start.year}"


FALLS = [
    Fall(name, pd.Timestamp(start), pd.Timestamp(end))
    for name, start, end in (
        ("Dot-com bust, 2000-02", "2000-03-24", "2002-10-09"),
        ("Financial crisis, 2007-09", "2007-10-09", "2009-03-09"),
        ("Late 2018", "2018-09-20", "2018-12-24"),
        ("Covid crash, 2020", "2020-02-19", "2020-03-23"),
        ("Rate rises, 2022", "2022-01-03", "2022-10-12"),
        ("Tariff shock, 2025", "2025-02-19", "2025-04-08"),
    )
]
