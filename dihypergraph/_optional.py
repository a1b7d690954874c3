"""Importing the extras, only when they are used."""

from __future__ import annotations

import importlib
from typing import Any

from dihypergraph._errors import DiHypergraphError


class MissingExtraError(DiHypergraphError, ImportError):
    """An optional dependency is not installed."""


def require(module: str, extra: str) -> Any:
    """Import ``module``, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"This needs {package}, which could not be imported ({error}). Install it with "
            f"'pip install {package}', or as the extra dihypergraph[{extra}]: "
            f'pip install ".[{extra}]" in a clone.'
        ) from error
