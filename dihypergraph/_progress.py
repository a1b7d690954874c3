"""The progress bar of a fit or a proof."""

from __future__ import annotations

from typing import Any, Self


class Progress:
    """Counts steps and shows a figure beside them. Unless it is ``shown``, it does nothing."""

    def __init__(self, shown: bool, title: str, unit: str, figure: str) -> None:
        self._bar: Any = None
        self._figure = figure
        if shown:
            from tqdm.auto import tqdm

            self._bar = tqdm(desc=title, unit=f" {unit}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, value: float, steps: int = 1) -> None:
        """Show the figure after so many more steps."""
        if self._bar is not None:
            self._bar.set_postfix_str(f"{self._figure} {value:.1e}", refresh=False)
            self._bar.update(steps)
