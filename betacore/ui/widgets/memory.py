"""A small cache inside each visitor's session, so that nothing computed from an upload is shared."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from betacore.domain.sharing import shared
from betacore.errors import BetaError

Result = TypeVar("Result")
STORE = "memory.results"
KEPT, KEPT_FOR_ALL = 3, 64
UNKNOWN: Any = object()


@shared
def _results_for_all(slot: str) -> dict[Hashable, Any]:
    return {}


def remember(
    slot: str, key: Hashable, compute: Callable[[], Result], working: str = "Computing…", *, for_all: bool = False
) -> Result:
    """The result for `key`, or its BetaError. Each slot keeps its latest few, and slow work shows a spinner.

    A result that comes from the examples alone is nobody's own, and can be kept `for_all` visitors.
    """
    results = _results_for_all(slot) if for_all else st.session_state.setdefault(STORE, {}).setdefault(slot, {})
    if (result := results.pop(key, UNKNOWN)) is UNKNOWN:
        with st.spinner(working):
            try:
                result = compute()
            except BetaError as error:
                result = error.with_traceback(None)
    results[key] = result
    for old in list(results)[: -KEPT_FOR_ALL if for_all else -KEPT]:
        results.pop(old, None)
    if isinstance(result, BetaError):
        raise result.with_traceback(None)
    return result


def forget_all() -> None:
    st.session_state.pop(STORE, None)
