"""The sidebar's settings, as the pages receive them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from betacore.analysis.asset.estimate import Estimate, estimate
from betacore.analysis.asset.markets import asset_names
from betacore.domain.series import Dataset
from betacore.reference.example import example_dataset
from betacore.ui.widgets.elements import IN_LINK, KEPT
from betacore.ui.widgets.memory import remember

# The span that most published betas use.
RECENT_YEARS = 5
FINEST = "Finest available"


@dataclass(frozen=True)
class FitSettings:
    """The data and how to fit it. `in_link` is whether its series' names may go into the address."""

    dataset: Dataset
    in_link: bool = True
    market: str | None = None
    frequency: str | None = None
    start: date | None = None
    end: date | None = None
    risk_free: float | str = 0.0
    preset: str | None = None

    @property
    def is_example(self) -> bool:
        return self.dataset is example_dataset()

    @property
    def assets(self) -> list[str]:
        return asset_names(self.dataset, self.market, self.risk_free if isinstance(self.risk_free, str) else None)

    @property
    def for_betas_only(self) -> "FitSettings":
        """Without a constant rate, which shifts both sides alike: changing it then refits nothing."""
        return self if isinstance(self.risk_free, str) else replace(self, risk_free=0.0)

    def estimate(self, assets: Iterable[str], slot: str = "estimate") -> Estimate:
        names = tuple(assets)
        key = self, names
        return remember(slot, key, lambda: self.fresh_estimate(names), "Fitting betas…", for_all=self.is_example)

    def fresh_estimate(self, assets: Iterable[str]) -> Estimate:
        """Without the session's memory, which a download cannot reach."""
        options = {key: getattr(self, key) for key in ("frequency", "start", "end", "risk_free", "preset")}
        return estimate(self.dataset, self.market, assets=assets, **options)


@dataclass(frozen=True)
class SidebarSettings:
    """Rates are fractions a year."""

    fit: FitSettings
    market_return: float
    risk_free: float


def series_widget(fit: FitSettings, key: str) -> dict[str, Any]:
    """The settings of a widget that holds a series' name, which is private when the series is."""
    return {"key": key, **IN_LINK} if fit.in_link else {"key": f"own.{key}", **KEPT}
