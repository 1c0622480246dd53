"""What a lesson consists of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from cpdash.examples import Example
from cpdash.figures.spec import SEED, Setting
from cpdash.lessons.settings import per_cent
from cpdash.lessons.view import View

Values = dict[str, Any]
"""Settings, by name."""
Change = Callable[[Values], Values]
"""From the present settings, those that are to move."""


@dataclass(frozen=True)
class Action:
    """A button, greyed out when it would change nothing."""

    key: str
    label: str
    change: Change


@dataclass(frozen=True)
class Pointer:
    """Lets a drag along the first chart move a slider."""

    slider: str
    places: Callable[[Values], list[int]]
    """Where each of the slider's options lies on the x axis."""
    on_release: Change = lambda values: {}
    trail: str = ""
    """The name of a trace that shows only where the slider has been, as the setting TRACED records."""


@dataclass(frozen=True, eq=False)
class Scene:
    """One of a lesson's views, with its controls."""

    draw: Callable[..., View]
    """Takes the settings, by name."""
    question: str
    """The heading."""
    about: str
    """Explains the terms, and gives nothing away."""
    main: tuple[Setting, ...]
    more: tuple[Setting, ...] = ()
    hidden: tuple[Setting, ...] = ()
    """Kept in the link, but moved only by the actions and the pointer."""
    costly: tuple[str, ...] = ()
    """Main sliders that take too long to compute at every stop. The charts follow a drag of any other."""
    actions: tuple[Action, ...] = ()
    pointer: Pointer | None = None
    spoilers: tuple[str, ...] = ()
    """How the names start of the traces that answer the question, and so wait for a prediction."""

    @property
    def settings(self) -> tuple[Setting, ...]:
        return (*self.main, *self.more, *self.hidden)

    @property
    def defaults(self) -> Values:
        return {setting.name: setting.default for setting in self.settings}


@dataclass(frozen=True, eq=False, kw_only=True)
class Step:
    """A question, a prediction, the picture, then the reason.

    Try moves the view from `start` to `finish`. Both give only the settings that differ from its defaults.
    """

    number: int
    """Names it in links, whatever its place in the lesson."""
    view: str
    question: str
    setup: str
    """What is on screen, and what to predict. A format string, given the facts at the start as `old`."""
    choices: Mapping[str, float]
    """Each prediction, with the largest measure for which it is right, in rising order."""
    measure: Callable[[Any, Any], float]
    """From the facts at the start and at the finish."""
    reason: str
    """A format string, given those facts as `old` and `new`."""
    start: Values = field(default_factory=dict)
    finish: Values = field(default_factory=dict)
    veiled: bool = False
    """Whether the view's spoilers wait for Try."""
    ghosts: tuple[str, ...] = ()
    """How the names start of the traces that stay, faintly, for comparison."""

    def posed(self, before: View) -> str:
        return self.setup.format(old=SimpleNamespace(**before.facts))

    def marked(self, before: View, after: View) -> tuple[str, str]:
        """The right prediction, and the reason."""
        old, new = SimpleNamespace(**before.facts), SimpleNamespace(**after.facts)
        found = self.measure(old, new)
        right = next(choice for choice, most in self.choices.items() if found <= most)
        return right, self.reason.format(old=old, new=new)

    def answer(self, guess: str | None, before: View, after: View) -> tuple[bool, str]:
        """Whether `guess` is right, and what to say to it."""
        right, reason = self.marked(before, after)
        mark = "Right." if guess == right else f"The answer is “{right}”."
        return guess == right, f"**{mark}** {reason}"


@dataclass(frozen=True)
class Sequel:
    """Leads from a lesson's end to one view of an example on the analyse page."""

    label: str
    example: Example
    view: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Lesson:
    name: str
    """Of its page."""
    question: str
    takeaway: str
    """Answers the question."""
    scenes: Mapping[str, Scene]
    """By the name that a link gives as its view. The first is the default."""
    steps: tuple[Step, ...] = ()
    figures: tuple[int, ...] = ()
    formulas: str = ""
    sequel: Sequel | None = None


def preset(key: str, label: str, **settings: Any) -> Action:
    return Action(key, label, lambda values: settings)


def next_seed(values: Values) -> Values:
    return {"seed": (values["seed"] + 1) % (SEED.options[-1] + 1)}


DRAW_AGAIN = Action("draw_again", "Draw again", next_seed)
TRACED = per_cent("traced", "Traced so far", (15, 15))
