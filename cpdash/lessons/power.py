"""Lesson 5: power."""

from math import inf

from cpdash.lessons.scenes.power import SCENES
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="power",
    scenes=SCENES,
    question="When will the test find a change?",
    steps=(
        Step(
            number=4,
            view="Two distributions",
            question="How often is a real change found?",
            setup="These are the peaks of many series with no change, on a square-root scale to fit more in. "
            "The 5% beyond the threshold are the false alarms. Suppose each series jumped by half an SD, "
            "halfway through its 100 observations. How many would pass the threshold?",
            veiled=True,
            choices={"About 20%": 0.35, "About half": 0.7, "About 90%": inf},
            measure=lambda old, new: new.power,
            reason="The change pushes the peaks to the right, but only {new.power:.0%} get past. That share "
            "is the test's **power**. A lower threshold would raise it, and the false alarms with it. So "
            "when power is low, “no alarm” does not mean “no change”.",
        ),
        Step(
            number=1,
            view="By size",
            question="Can more data make up for a smaller change?",
            setup="The green curve gives the power for each size of change, Δ, in n = 100 observations. At "
            "half an SD, the blue dot, it is {old.power:.0%}. Suppose the change were half as large, but we "
            "had four times the data. What would the power do?",
            finish={"size": 0.25, "n": 400},
            ghosts=("Power", "Your setting"),
            choices={"Falls a lot": -0.1, "Stays about the same": 0.1, "Rises a lot": inf},
            measure=lambda old, new: new.power - old.power,
            reason="It goes from {old.power:.0%} to {new.power:.0%}. The LR is a saving in squared gaps, so "
            "it grows as n × Δ², and that product has not moved. The small loss comes from the longer "
            "series' higher threshold. A test told where to look (purple) needs no search, and would reach "
            "{new.known:.0%}.",
        ),
        Step(
            number=2,
            view="By location",
            question="How soon can a new change be seen?",
            setup="A change of 1 SD in the middle of 100 observations is found {old.power:.1%} of the time. "
            "Suppose instead that it has only 5 observations on one side, as a very recent change does. What "
            "power is left?",
            start={"size": 1.0},
            finish={"size": 1.0, "location": 5},
            veiled=True,
            choices={"About 30%": 0.45, "About 60%": 0.75, "About 90%": inf},
            measure=lambda old, new: new.power,
            reason="It falls to {new.power:.0%}, for a very early change (the blue dot) or a very recent "
            "one. A mean of five values is uncertain, however many there are on the other side. To be sure "
            "of a recent change you must wait for more data.",
        ),
        Step(
            number=3,
            view="Planner",
            question="How much data will you need?",
            setup="You can plan before you collect anything. To have an 80% chance of finding a change of 5, "
            "in noise with an SD of 10, you need {old.needed:,} observations. How much more data do you need "
            "for a change of 1?",
            finish={"change": 1.0},
            ghosts=("Your change",),
            choices={"About 5 times": 12, "About 30 times": 60, "Over 100 times": inf},
            measure=lambda old, new: new.needed / old.needed,
            reason="You need {new.needed:,} observations in place of {old.needed:,}. A fifth of the change "
            "takes 5² = 25 times the data, and a little more for the higher threshold. The planner does "
            "this sum for any change and any noise.",
        ),
    ),
    takeaway="When the change is large for its noise, and has plenty of data on both sides. Half the change "
    "needs about four times the data. If power is low, finding nothing tells you little.",
    figures=(2,),
    formulas=r"""
For a change of $\Delta$ standard deviations a fraction $q$ of the way through, the LR at the true split is
non-central $\chi^2_1(\nu)$, with $\nu=q(1-q)\,n\,\Delta^2$. The largest LR is at least that one, so for a
threshold $k$

$$
\text{power}\;\ge\;\Pr\{\chi^2_1(\nu)>k\}\;\ge\;1-\exp\Bigl\{-\frac{(1+\nu-k)^2}{4+8\nu}\Bigr\},
$$

where the last step needs $\nu>k-1$. The true power comes from the same recursion as the exact threshold.
Since $\nu$ grows in step with $n$ and $k$ far more slowly, power tends to 1.

The first bound holds one split to the whole search's threshold. A test told the split would use the lower
threshold of a single $\chi^2_1$, and so has more power than the search.
""",
)
