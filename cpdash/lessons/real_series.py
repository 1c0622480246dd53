"""Lesson 10: all of it, on real data."""

from math import inf

from cpdash.lessons.scenes.real_series import ABOUT, EXAMPLE, SCENES
from cpdash.lessons.spec import Lesson, Sequel, Step

LESSON = Lesson(
    name="real_series",
    scenes=SCENES,
    question="Did the seat-belt law show in the casualties?",
    steps=(
        Step(
            number=1,
            view="Seat belts",
            question="Where does one test point?",
            setup=f"{ABOUT} The data are real, so there is no true mean to show. Look at the whole series, "
            "as in the game. Where would one split fit best?",
            veiled=True,
            choices={"Years before the law": -1, "At the law": 0.5, "A year after it": inf},
            measure=lambda old, new: new.from_law,
            reason="The best split is in {new.month}, with an LR of {new.peak:.0f} against a threshold of "
            "{new.usual:.0f}. The series seems to fall twice, and one test can point at only one place "
            "(lesson 7). The later fall is close to the end, where any change gives less evidence (lesson "
            "5).",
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
            setup="Casualties are high late in every year. That is a **season**, and so far the test has "
            "counted it as noise. Suppose we take away each calendar month's usual excess or shortfall. What "
            "happens to the LR's peak of {old.peak:.0f}?",
            start={"inflated": True},
            finish={"inflated": True, "adjusted": True},
            ghosts=("LR",),
            choices={"It falls": 0.85, "It stays": 1.3, "It rises a lot": inf},
            measure=lambda old, new: new.peak / old.peak,
            reason="It rises to {new.peak:.0f}. The fall is about as large as it was, but the noise is "
            "smaller, so the same fall is more SDs (lesson 5). The peak is still years before the law, in "
            "{new.month}.",
        ),
        Step(
            number=4,
            view="Seat belts",
            question="Is there a second change?",
            setup="We will leave out the years before the first fall, and test the window from 1975 on its "
            "own, as in lesson 7. We still don't tell the test about the law. Where will it point?",
            start={"inflated": True, "adjusted": True},
            finish={"inflated": True, "adjusted": True, "since": 1975},
            choices={"At the law": 0.2, "Some months from it": 1, "Years from it": inf},
            measure=lambda old, new: abs(new.from_law),
            reason="It points at {new.month}, the law's first full month, with an LR of {new.peak:.0f} "
            "against a threshold of {new.threshold:.0f}. That month is not at an end of the window, where "
            "false alarms gather (lesson 4), and a change this large is dated well (lesson 6). The "
            "autocorrelation is now only {new.rho:.2f}: changes that the fit had left out were passing for "
            "memory.",
        ),
        Step(
            number=5,
            view="Seat belts",
            question="Is the fall as large as it looks?",
            setup="The two means differ by {old.fall:.0f} casualties a month. But we searched for the best "
            "split, and are measuring it only because it raised an alarm. That is how the winner's curse "
            "arises. How much does correcting for it take off?",
            start={"inflated": True, "adjusted": True, "since": 1975},
            finish={"inflated": True, "adjusted": True, "since": 1975, "corrected": True},
            choices={"Almost nothing": 0.05, "About a quarter": 0.37, "Half, or more": inf},
            measure=lambda old, new: 1 - new.corrected / new.fall,
            reason="The corrected fall is {new.corrected:.0f}, so the amber line lies on the fit. The curse "
            "strikes changes that only just pass (lesson 6), and this peak is {new.peak:.0f} against a "
            "threshold of {new.threshold:.0f}. It would have been found with or without help from the noise.",
        ),
    ),
    takeaway="Casualties fell sharply just as the law came in, although one test on the raw series points "
    "elsewhere. The fall stood out once you had removed the season and looked past an earlier change. A test "
    "can say when something changed, but never why.\n\nWe also assumed flat levels. **Account**, on the "
    "analyse page, lets the level drift as well. It finds the same month, but with less certainty, and calls "
    "the fall tentative.",
    sequel=Sequel("Open this series on the analyse page", EXAMPLE, "Account"),
)
