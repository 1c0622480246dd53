"""Lesson 4: where false alarms fall."""

from math import inf

from cpdash.lessons.scenes.false_positives import SCENES
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="false_positives",
    scenes=SCENES,
    question="Which alarms deserve the least trust?",
    steps=(
        Step(
            number=4,
            view="Where they fall",
            question="Where do false alarms fall?",
            setup="We test 10,000 series of ordinary **Gaussian** noise, whose values follow the bell curve. "
            "Nothing changes in them, yet about 5% raise a false alarm, and each of those names a split as "
            "the place of its change. Where in the series are those places most crowded?",
            start={"segment_b": 0.0},
            finish={"segment_b": 0.0},
            veiled=True,
            choices={"In the middle": 0.05, "Evenly spread": 0.15, "At the ends": inf},
            measure=lambda old, new: new.share_A,
            reason="The two outermost bars cover a tenth of the splits, but hold {new.share_A:.0%} of the "
            "false alarms. Yet any one split is as likely as any other to pass the threshold. The next step "
            "shows how both can be true.",
        ),
        Step(
            number=3,
            view="Why the ends",
            question="How alike are neighbouring splits?",
            setup="Splitting 100 values after the 50th or after the 51st gives almost the same result. "
            "**Correlation** measures this, and 1 would mean exactly the same. Call two splits alike if "
            "their correlation is above 0.9. Then {old.alike} splits are like the middle one. How many are "
            "like the very first?",
            start={"location": 50},
            finish={"location": 1},
            veiled=True,
            choices={"None": 0, "About half as many": 0.75, "As many": inf},
            measure=lambda old, new: new.alike / old.alike,
            reason="The first split sets one value against the rest, and the second sets two: quite a "
            "different comparison. So near an end, each split is a fresh chance of a fluke. In the middle, "
            "neighbouring splits mostly pass or fail together, and count as one chance.",
        ),
        Step(
            number=1,
            view="Where they fall",
            question="What do a few wild values do?",
            setup="Call the Gaussian noise set-up A. Set-up B will have noise with **heavy tails**: the same "
            "SD, but now and then a wild value. Its label is “t, 3 df”, for a t distribution with 3 degrees "
            "of freedom: the fewer, the wilder. B raises more false alarms. Where do the extra ones fall?",
            start={"segment_b": 0.0},
            finish={"noise_b": "t, 3 df", "segment_b": 0.0},
            choices={"In the middle": 0.05, "Evenly": 0.5, "Mostly at the ends": inf},
            measure=lambda old, new: (new.ends_B - old.ends_B) / (new.rate_B - old.rate_B),
            reason="False alarms go from {old.rate_B:.1%} of series to {new.rate_B:.1%}, and those in the "
            "two outermost bars from {old.ends_B:.1%} to {new.ends_B:.1%}. One wild value can drag the mean "
            "of a short segment a long way, but hardly moves that of a long one.",
        ),
        Step(
            number=2,
            view="Where they fall",
            question="What if the spread may change too?",
            setup="Both set-ups are Gaussian again. A still tries every split, but B has a minimum segment "
            "of 10, which empties its outermost bars. Suppose both looked for a change in the spread of the "
            "values as well as in their mean. What would happen to A's pile-up at the ends?",
            finish={"model": "meanvar"},
            ghosts=("A:",),
            choices={"It shrinks": -0.1, "It stays": 0.1, "It grows": inf},
            measure=lambda old, new: new.share_A - old.share_A,
            reason="A's outermost bars held {old.share_A:.0%} of its false alarms, and now hold "
            "{new.share_A:.0%}. Two or three values that happen to be close look like a segment with almost "
            "no spread. B never tries such short segments.",
        ),
    ),
    takeaway="Those very near an end of the series, where false alarms gather, the more so with wild values "
    "or a test of the spread. If so short a segment would not interest you, rule it out with a minimum "
    "segment, and the threshold falls too.",
    figures=(1, 2),
    formulas=r"""
With no change, the signed CUSUMs at splits $s\le t$ have correlation

$$
\sqrt{\frac{s\,(n-t)}{t\,(n-s)}},
$$

which depends only on the gap between $\log\frac{s}{n-s}$ and $\log\frac{t}{n-t}$. On that scale every
stretch is equally likely to hold a false alarm. In a long series, splits 1 to 10 stretch about as far as
splits 10 to 100.

A minimum segment $m$ replaces the test statistic by $\max_{m\le\tau\le n-m}LR_\tau$. Here the threshold is
lowered to match, so the false-alarm rate holds, and the power rises for a change inside that range.
""",
)
