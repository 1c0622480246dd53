"""What a figure of the chapter consists of."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from cpdash.charts.panel import Panel

Numbers = dict[str, Any]
"""A figure's settings and its results, by name."""


@dataclass(frozen=True)
class Setting:
    """A control of a figure or a lesson. Its name, its labels and its default are part of shared links."""

    name: str
    label: str
    options: tuple[Any, ...]
    """A short list, which bounds the work that any link can ask for; for a number, its two limits."""
    default: Any
    ours: bool = False
    """The chapter does not say."""
    show: Callable[[Any], str] = str
    hint: str | None = None
    widget: Literal["steps", "per cent", "menu", "model", "number", "switch", "text"] = "steps"
    """A slider in per cent has two handles if its default is a pair."""


@dataclass(frozen=True)
class Claim:
    about: str
    chapter: str
    value: float
    error: float = 0.0
    """The simulation's standard error; 0 for a computed value."""
    style: str = ".2f"
    note: str = ""

    def row(self) -> dict[str, str]:
        error = f" ± {self.error:{self.style}}" if self.error else ""
        found = f"{self.value:{self.style}}{error}" if np.isfinite(self.value) else "not defined here"
        return {
            "About": self.about,
            "The chapter says": self.chapter,
            "This run gives": found,
            "Note": self.note,
        }


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    caption: str
    settings: tuple[Setting, ...]
    compute: Callable[..., Numbers]
    """Uses NumPy, cpcore and `helpers` alone, because its source is the reader's snippet."""
    panels: Callable[[Numbers], list[Panel]]
    claims: Callable[[Numbers], list[Claim]]
    columns: int = 2
    helpers: tuple[Callable[..., Any], ...] = ()
    heavy: bool = False
    """Worth drawing first from a tenth of the series."""

    @property
    def defaults(self) -> Numbers:
        return {setting.name: setting.default for setting in self.settings}

    @property
    def ours(self) -> str:
        chosen = [f"{s.label[0].lower()}{s.label[1:]}: {s.show(s.default)}" for s in self.settings if s.ours]
        return f"Our settings, where the chapter gives none — {'; '.join(chosen)}."

    def run(self, **changes: Any) -> Numbers:
        return cached(self.compute, **(self.defaults | changes))

    def snippet(self, settings: Mapping[str, Any]) -> str:
        """A script that recomputes the figure, and draws it on a page that it opens."""
        module = self.panels.__module__
        imports = (
            "import numpy as np\n\nimport cpcore\nfrom cpdash.charts.draw import CONFIG\n"
            f"from cpdash.charts.sheet import sheet\nfrom {module} import panels\n"
        )
        sources = [inspect.getsource(function) for function in (*self.helpers, self.compute)]
        closing = (
            f"settings = {dict(settings)!r}\n"
            f"numbers = settings | {self.compute.__name__}(**settings)\n"
            f"figure = sheet(panels(numbers), columns={self.columns})  # a Plotly figure, yours to restyle\n"
            f'figure.write_html("{module.rpartition(".")[2]}.html", CONFIG, auto_open=True)\n'
        )
        return "\n\n".join([imports, *sources, closing]).replace(" Numbers", " dict")


@lru_cache(maxsize=96)
def cached(compute: Callable[..., Numbers], /, **settings: Any) -> Numbers:
    """Shared by all visitors, so treat the result as read-only."""
    return settings | compute(**settings)


SEED = Setting("seed", "Seed", (0, 999_999), 0, ours=True, widget="number")


def series_count(default: int, most: int = 50_000, *, ours: bool = True, label: str = "Series") -> Setting:
    options = tuple(k for k in (200, 500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000) if k <= most)
    return Setting("replicates", label, options, default, ours)


def length(default: int = 1_000, *, ours: bool = False) -> Setting:
    return Setting("n", "Length", (50, 80, 100, 200, 500, 1_000, 2_000), default, ours)


def significance(default: float, *, ours: bool = False) -> Setting:
    return Setting(
        "alpha", "Significance level", (0.01, 0.02, 0.05, 0.1), default, ours, lambda alpha: f"{alpha:.0%}"
    )


def average(values: ArrayLike) -> tuple[float, float]:
    """A mean or a share, and its standard error."""
    sample = np.asarray(values, dtype=np.float64)
    return (
        (float(sample.mean()), float(sample.std() / np.sqrt(sample.size))) if sample.size else (np.nan, 0.0)
    )
