"""Results that are the same for every visitor, so that a server computes each only once."""

import threading
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
MOST_RESULTS = 256
_caches: list[Any] = []


def shared(compute: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """As `lru_cache`, but a thread waits for the one that is computing. The result must not be changed."""
    cached, lock = lru_cache(MOST_RESULTS)(compute), threading.RLock()
    _caches.append(cached)

    @wraps(compute)
    def once(*arguments: Any, **keywords: Any) -> Result:
        with lock:
            return cached(*arguments, **keywords)

    return once


def forget_shared() -> None:
    for cached in _caches:
        cached.cache_clear()
