"""The errors that bad input raises. Each message names the cause and the remedy."""

from collections.abc import Iterable


class BetaError(ValueError):
    """Input that no honest number can be computed from.

    `flag` is the command's flag that would help, and `choices` are values that it could take.
    """

    def __init__(self, message: str, *, flag: str = "", choices: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.flag, self.choices = flag, tuple(choices)


class BetaWarning(UserWarning):
    """A function gave an answer on input that looks doubtful."""


class LimitExceeded(BetaError):
    """Input that is larger than Betacore accepts."""


class UnreachableTarget(BetaError):
    """A target beta outside the range from `lowest` to `highest` that the limits allow."""

    def __init__(self, target: float, lowest: float, highest: float, remedy: str) -> None:
        super().__init__(
            f"A beta of {target:z.2f} is out of reach: the range is {lowest:z.2f} to {highest:z.2f}. {remedy}"
        )
        self.lowest = lowest
        self.highest = highest
        self.remedy = remedy


def with_flag(message: str, flag: str) -> str:
    """A message for the command line: one line, naming the flag that would help."""
    return " ".join(message.split()) + (f" (See {flag}.)" if flag else "")
