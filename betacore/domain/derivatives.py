"""Options and futures, as a portfolio holds them."""

from typing import NamedTuple

CALL, PUT, FUTURE = RIGHTS = ("call", "put", "future")
# `units` are contracts times their multiplier, and negative for a short. `delta` is for each unit. Money is in the
# portfolio's currency, and dates are ISO text. `date` is that of the prices.
OPTION_TYPES = {
    "option": "str",
    "account": "str",
    "underlying": "str",
    "right": "str",
    "strike": "float",
    "expiry": "str",
    "units": "float",
    "value": "float",
    "delta": "float",
    "underlying_price": "float",
    "date": "str",
}
OPTION_MONEY = ("strike", "value", "underlying_price")


class Root(NamedTuple):
    """What a contract on an index or a commodity moves like, as a symbol of the directory, and its multiplier."""

    like: str
    multiplier: float


ROOTS = {
    **dict.fromkeys(("SPX", "SPXW", "XSP"), Root("^GSPC", 100)),
    **dict.fromkeys(("NDX", "NDXP", "XND"), Root("QQQ", 100)),
    **dict.fromkeys(("RUT", "RUTW"), Root("IWM", 100)), **dict.fromkeys(("VIX", "VIXW"), Root("VIXY", 100)),
    "DJX": Root("DIA", 100), "NIFTY": Root("^NSEI", 1), "BANKNIFTY": Root("^NSEI", 1),
    "/ES": Root("^GSPC", 50), "/MES": Root("^GSPC", 5), "/NQ": Root("QQQ", 20), "/MNQ": Root("QQQ", 2),
    "/RTY": Root("IWM", 50), "/M2K": Root("IWM", 5), "/YM": Root("DIA", 5), "/MYM": Root("DIA", 0.5),
    "/FDAX": Root("^GDAXI", 25), "/FDXM": Root("^GDAXI", 5), "/FESX": Root("^STOXX50E", 10),
    "/GC": Root("GLD", 100), "/MGC": Root("GLD", 10), "/SI": Root("SLV", 5000), "/CL": Root("USO", 1000),
    "/MCL": Root("USO", 100), "/NG": Root("UNG", 10_000), "/ZT": Root("SHY", 2000), "/ZF": Root("IEI", 1000),
    "/ZN": Root("IEF", 1000), "/ZB": Root("TLH", 1000), "/BTC": Root("BTC-USD", 5), "/MBT": Root("BTC-USD", 0.1),
    "/VX": Root("VIXY", 1000),
}  # fmt: skip
