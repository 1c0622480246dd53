"""Lesson 7: one test, and several changes."""

from math import inf

from cpdash.lessons.scenes.multiple_changes import SCENES
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="multiple_changes",
    scenes=SCENES,
    question="Can a test for one change find several?",
    steps=(
        Step(
            number=4,
            view="Where it cuts",
            question="Can one test point where nothing changed?",
            setup="This series climbs in two equal jumps, after 160 and after 240, but the test can give it "
            "only two means. In many such series, how often does the LR peak more than 5 observations from "
            "both jumps?",
            veiled=True,
            choices={"Almost never": 0.1, "Quite often": 0.8, "Nearly always": inf},
            measure=lambda old, new: new.elsewhere,
            reason="It peaks within 5 of a jump in {new.hits:.0%} of series, and elsewhere in "
            "{new.elsewhere:.0%}. The middle stretch is halfway between the other two levels, so it fits "
            "about as well with either, and noise decides where the cut falls.",
        ),
        Step(
            number=2,
            view="Jumps in level",
            question="Can less data show a change better?",
            setup="Now the level jumps up and comes back down. We test all the data, and then only the "
            "shaded **window**, which stops at the second jump. The window has fewer observations. Is the LR "
            "at the first jump higher in it?",
            start={"second": -1.0},
            finish={"second": -1.0},
            veiled=True,
            choices={"No": 1, "Yes": inf},
            measure=lambda old, new: new.inside / new.outside,
            reason="Purple is this series' LR, and green is the average over all such series. At the first "
            "jump that average is {new.inside:.0f} in the window, and only {new.outside:.0f} on all the "
            "data. On all the data, the low values at the end drag the second mean back down, and hide the "
            "jump.",
        ),
        Step(
            number=3,
            view="Jumps in level",
            question="Does the test at least aim at a real jump?",
            setup="Here are the two upward jumps again. In the middle chart noise can move the purple peak, "
            "but the green average is highest on the jumps themselves. Suppose there were a third jump, "
            "downward, after 320. Would the green curve then be highest somewhere between two jumps?",
            finish={"third": -1.5},
            choices={"Yes": 0, "No": 1},
            measure=lambda old, new: new.on_change,
            reason="It is highest at {new.peak}, on a true jump. Between two jumps the average LR can sag "
            "but never rise to a peak, however many jumps there are. So one test aims at a real jump, though "
            "noise can make it miss.",
        ),
        Step(
            number=5,
            view="Window by window",
            question="How could one test find them all?",
            setup="The level goes up and back down, and the test has cut the series {old.cuts}. Next we will "
            "test each piece as a window, cut again at any peak above the threshold, and go on until none "
            "passes. How often does that end with exactly two cuts?",
            start={"second": -1.0},
            finish={"second": -1.0, "rounds": 6},
            choices={"Seldom": 0.5, "More often than not": 0.95, "Nearly always": inf},
            measure=lambda old, new: new.right,
            reason="Here it stops in round {new.rounds}, having cut {new.cuts}. It makes exactly two cuts in "
            "{new.right:.0%} of such series. This is **binary segmentation**. It can go wrong, as each "
            "window is another chance of a false alarm, and a misplaced cut is never taken back.",
        ),
        Step(
            number=1,
            view="Changes in slope",
            question="Where does the test aim if a trend bends twice?",
            setup="A **kink** is a change in slope: the trend bends, with no jump. The test for one compares "
            "a bent line with a straight one, and here its average LR peaks on the kink, at {old.peak}. "
            "Suppose a second kink at 240 bent the same way. Where would that peak be, on all the data?",
            start={"second": 0.0},
            choices={"Between them": 0, "On one of them": 1},
            measure=lambda old, new: new.on_change,
            reason="It is at {new.peak}, where nothing happens: one bend in the middle is the closest fit to "
            "two. Noise is not to blame, so more data would not help. In a window that holds only one kink, "
            "the average LR still peaks on it, at {new.window_peak}.",
        ),
    ),
    takeaway="With jumps, often: test, cut, and test each piece again, though noise can misplace a cut. With "
    "kinks, one test can aim where nothing happened. It is safer to fit all the changes together, as "
    "**Account** on the analyse page does.",
    figures=(5, 11),
    formulas=r"""
Both tests square a weighted sum of the data, $LR_\tau=(v_\tau^\top X)^2$, so with true mean $f$ and
$\sigma=1$

$$
\mathrm E\,LR_\tau=1+(v_\tau^\top f)^2.
$$

When $f$ is a staircase, this has its local maxima only at true changes. That is what lets repeated single
tests find several changes in mean. When $f$ is a bent line there is no such guarantee: one kink between two
real ones can fit best.
""",
)
