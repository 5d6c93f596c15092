"""The public interface, which the package itself offers under the same names."""

# ruff: noqa: F401

from betacore.analysis.asset.estimate import Estimate, estimate
from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.from_files import assess_portfolio
from betacore.analysis.portfolio.opening import load_holdings
from betacore.analysis.portfolio.routes.route import Instrument, Instruments
from betacore.analysis.portfolio.routes.trades import Trades, plan_trades
from betacore.analysis.valuation.choosing import peers
from betacore.domain.notes import Note
from betacore.domain.series import Dataset
from betacore.errors import BetaError, BetaWarning, UnreachableTarget
from betacore.inputs.holdings.reader import Holdings
from betacore.inputs.online.damodaran import IndustryBetas, load_industry_betas
from betacore.inputs.series.loading import load
from betacore.models.capm import expected_return, implied_beta
from betacore.models.forecast import forecast_beta
from betacore.models.leverage import relever, unlever
from betacore.models.regression import regress
from betacore.models.rolling import rolling_beta
from betacore.models.target import target_weights
from betacore.models.textbook import scenario_beta
from betacore.models.wacc import CostOfCapital, cost_of_capital
from betacore.reference.history import beta_history
from betacore.reference.sector_tables import sector_table
from betacore.reference.securities.search import lookup
