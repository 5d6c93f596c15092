"""Each country's stock market, as the directory knows it."""

from typing import NamedTuple

from betacore.domain.exchanges import BY_COUNTRY, INDICES, US_INDEX

WORLD = "VT"
EURO_INDEX = "^STOXX50E"


class Market(NamedTuple):
    """`fund` is a US-listed fund of its stocks, which stands in for the index where the directory has none."""

    adjective: str
    fund: str
    own_index: str = ""

    @property
    def benchmark(self) -> str:
        return self.own_index or self.fund


MARKETS = {
    "US": Market("US", "VTI", US_INDEX), "CA": Market("Canadian", "EWC"), "GB": Market("UK", "EWU", "^FTSE"),
    "DE": Market("German", "EWG", "^GDAXI"), "FR": Market("French", "EWQ", "^FCHI"),
    "NL": Market("Dutch", "EWN", EURO_INDEX), "IT": Market("Italian", "EWI", EURO_INDEX),
    "ES": Market("Spanish", "EWP", EURO_INDEX), "BE": Market("Belgian", "EWK", EURO_INDEX),
    "PT": Market("Portuguese", "EZU", EURO_INDEX), "IE": Market("Irish", "EIRL", EURO_INDEX),
    "AT": Market("Austrian", "EWO", EURO_INDEX), "FI": Market("Finnish", "EFNL"), "GR": Market("Greek", "GREK"),
    "CH": Market("Swiss", "EWL"), "SE": Market("Swedish", "EWD"), "DK": Market("Danish", "EDEN"),
    "NO": Market("Norwegian", "ENOR"), "PL": Market("Polish", "EPOL"), "JP": Market("Japanese", "EWJ", "^N225"),
    "HK": Market("Hong Kong", "FXI", "^HSI"), "CN": Market("Chinese", "ASHR", "000001.SS"),
    "KR": Market("Korean", "EWY", "^KS11"), "TW": Market("Taiwanese", "EWT", "^TWII"),
    "IN": Market("Indian", "INDA", "^NSEI"), "AU": Market("Australian", "EWA", "^AXJO"),
    "NZ": Market("New Zealand", "ENZL"), "SG": Market("Singaporean", "EWS"), "MY": Market("Malaysian", "EWM"),
    "ID": Market("Indonesian", "EIDO"), "TH": Market("Thai", "THD"), "BR": Market("Brazilian", "EWZ", "^BVSP"),
    "MX": Market("Mexican", "EWW"), "ZA": Market("South African", "EZA"), "IL": Market("Israeli", "EIS"),
    "CZ": Market("Czech", "EZU", EURO_INDEX), "HU": Market("Hungarian", "EZU", EURO_INDEX),
    "TR": Market("Turkish", "TUR"), "SA": Market("Saudi", "KSA"),
}  # fmt: skip
INDEX_NAMES = INDICES | {
    EURO_INDEX: "Euro Stoxx 50",
    "^TOPX": "TOPIX",
    "^KQ11": "KOSDAQ",
    "000300.SS": "CSI 300",
}
FUND_BENCHMARKS = {
    WORLD: "World stocks",
    "VGK": "European stocks",
    "QQQ": "Nasdaq-100",
    "IWM": "Russell 2000",
    "DIA": "Dow Jones",
} | {market.fund: f"{market.adjective} stocks" for market in MARKETS.values() if not market.own_index}


def currency_of_country(country: str) -> str:
    return BY_COUNTRY[country].currency


def benchmark_label(symbol: str) -> str:
    return f"{FUND_BENCHMARKS[symbol]} ({symbol})" if symbol in FUND_BENCHMARKS else INDEX_NAMES.get(symbol, symbol)


def benchmark_name(symbol: str) -> str:
    """As in a sentence: the DAX, or world stocks (VT)."""
    label = benchmark_label(symbol)
    return label.replace("World", "world") if label == symbol or " stocks" in label else f"the {label}"
