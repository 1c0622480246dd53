"""Lesson 10: all of it, on real data."""

from math import inf

from cpdash.lessons.scenes.real_series import ABOUT, EXAMPLE, SCENES
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="real_series",
    scenes=SCENES,
    question="Did the seat-belt law show in the casualties?",
    steps=(
        Step(
            number=1,
            view="Seat belts",
            question="Where does one test point?",
            setup=f"{ABOUT} No one can tell us the true mean now. Look at the whole series, as in the game. "
            "Where would one split fit best?",
            veiled=True,
            choices={"Years before the law": -1, "At the law": 0.5, "A year after it": inf},
            measure=lambda old, new: new.from_law,
            reason="The best split is in {new.month}, with an LR of {new.peak:.0f} against a threshold of "
            "{new.usual:.0f}. The series seems to fall twice, and one test can point at only one place "
            "(lesson 7). The earlier fall has far more data on its shorter side (lesson 5).",
        ),
        Step(
            number=2,
            view="Seat belts",
            question="Can you trust that threshold?",
            setup="The threshold supposes noise with no memory. But a high month here tends to follow a high "
            "month: the gaps around the fit have autocorrelation {old.rho:.2f}. With such noise and no "
            "change at all, how often would this 5% test raise an alarm?",
            finish={"inflated": True},
            choices={"About 5%": 0.12, "About 25%": 0.45, "Most of the time": inf},
            measure=lambda old, new: new.fooled,
            reason="It would in {new.fooled:.0%} of simulated series (lesson 8). Inflated for that memory, "
            "the threshold is {new.threshold:.0f}, and the peak of {new.peak:.0f} only just passes. The "
            "evidence is much weaker than it looked.",
        ),
        Step(
            number=3,
            view="Seat belts",
            question="Is all of that really noise?",
            setup="Casualties peak at the end of every year. That is a **season**, and so far the test has "
            "counted it as noise. Take away each calendar month's usual excess or shortfall. What happens to "
            "the LR's peak of {old.peak:.0f}?",
            start={"inflated": True},
            finish={"inflated": True, "adjusted": True},
            ghosts=("LR",),
            choices={"It falls": 0.85, "It stays": 1.3, "It rises a lot": inf},
            measure=lambda old, new: new.peak / old.peak,
            reason="It rises to {new.peak:.0f}. The fall is as large as it was, but the noise is smaller, "
            "and power depends on the one measured in SDs of the other (lesson 5). The peak is still years "
            "before the law, in {new.month}.",
        ),
        Step(
            number=4,
            view="Seat belts",
            question="Is there a second change?",
            setup="Cut off the years of the first fall, and test the window from 1975 on its own, as in "
            "lesson 7. We still don't tell the test about the law. Where does it point now?",
            start={"inflated": True, "adjusted": True},
            finish={"inflated": True, "adjusted": True, "since": 1975},
            choices={"Within a month or two of the law": 0.2, "Within a year": 1, "Somewhere else": inf},
            measure=lambda old, new: abs(new.from_law),
            reason="It points at {new.month}, the law's first full month, with an LR of {new.peak:.0f} "
            "against {new.threshold:.0f}. That is far from the ends of the window (lesson 4), and so large a "
            "change is dated well (lesson 6). The memory has fallen to {new.rho:.2f}: most of it was the "
            "change that we had left out.",
        ),
        Step(
            number=5,
            view="Seat belts",
            question="Is the fall as large as it looks?",
            setup="The two means differ by {old.fall:.0f} casualties a month. But we searched for the best "
            "split, and are looking only because it raised an alarm: the makings of the winner's curse. How "
            "much does correcting for that take off?",
            start={"inflated": True, "adjusted": True, "since": 1975},
            finish={"inflated": True, "adjusted": True, "since": 1975},
            choices={"Almost nothing": 0.05, "About a quarter": 0.37, "Half, or more": inf},
            measure=lambda old, new: 1 - new.corrected / new.fall,
            reason="The corrected fall is {new.corrected:.0f}. The curse strikes changes that only just pass "
            "(lesson 6), and this peak is {new.peak:.0f} against {new.threshold:.0f}. It would have been "
            "found with or without help from the noise.",
        ),
    ),
    takeaway="Casualties fell sharply just as the law came in, but one test on the raw series does not show "
    "it. You had to remove the season, allow for memory, and look past an earlier fall. A test can say when, "
    "never why. And we assumed flat levels: **Account**, on the analyse page, lets the level drift as well, "
    "finds the same month, and calls the step tentative, as drift could look the same. That is the end of "
    "the course. Try it there, and then try a series of your own.",
    example=EXAMPLE.title,
)
