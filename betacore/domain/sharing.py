"""Results that are computed only once: for every visitor, or for as long as one object lives."""

import threading
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

Arguments = ParamSpec("Arguments")
Owner = TypeVar("Owner")
Result = TypeVar("Result")
MOST_RESULTS = 2048
_caches: list[Any] = []


def once(compute: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """As `lru_cache`, but a thread waits for the one that is computing. The result must not be changed."""
    return _locked(lru_cache(MOST_RESULTS)(compute))


def shared(compute: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """As `once`, for what may rest on the directory, and so is forgotten when that is renewed."""
    _caches.append(cached := lru_cache(MOST_RESULTS)(compute))
    return _locked(cached)


def once_each(compute: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """As `cached_property`, from outside the class. The result must not be changed, nor refer to its owner."""
    results: WeakKeyDictionary[Owner, Result] = WeakKeyDictionary()

    @wraps(compute)
    def kept(owner: Owner) -> Result:
        if owner not in results:
            results[owner] = compute(owner)
        return results[owner]

    return kept


def _locked(cached: Any) -> Any:
    lock = threading.RLock()

    @wraps(cached.__wrapped__)
    def in_turn(*arguments: Any, **keywords: Any) -> Any:
        with lock:
            return cached(*arguments, **keywords)

    return in_turn


def forget_shared() -> None:
    for cached in _caches:
        cached.cache_clear()
