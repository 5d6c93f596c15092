"""What a page needs of the sidebar."""

from enum import Flag, auto


class Inputs(Flag):
    """The parts of the sidebar that bear on a page."""

    NONE = 0
    DATA = auto()
    PERIOD = auto()
    RISK_FREE = auto()
    MARKET_RETURN = auto()
    # The page makes no use of the example, so its market and period do not matter.
    OWN_ONLY = auto()
    # The page has an uploader of its own, which takes prices too.
    UPLOADS = auto()
    # The page has the search itself.
    OWN_SEARCH = auto()
    # Typed symbols take the example's place.
    SYMBOLS = auto()
    ALL = DATA | PERIOD | RISK_FREE | MARKET_RETURN
