"""The command's exit codes and warnings, as Python's."""
from __future__ import annotations

from typing import Any


class WannierError(Exception):
    """A calculation gave no result. `summary` holds what it did find, such as "chern" and "gap"."""

    def __init__(self, message: str, summary: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.summary = summary or {}


class InputError(WannierError, ValueError):
    """A file, an array or an option cannot be used."""


class ObstructedError(WannierError):
    """A Chern number is not zero, so there is no full set of localised functions."""


class UnresolvedError(WannierError):
    """The bands are not isolated, or the grid is too coarse to tell."""


class WannierWarning(UserWarning):
    """There is a result, and something about it that you should know."""
