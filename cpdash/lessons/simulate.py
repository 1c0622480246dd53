"""Lesson 2: the likelihood ratio, and the test built on it."""

from math import inf

from cpdash.lessons.scenes.simulate import SCENES
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="simulate",
    scenes=SCENES,
    question="How does a test find a change?",
    steps=(
        Step(
            number=4,
            view="By hand",
            question="One mean, or two?",
            setup="Ten values share one mean, 5. Square each value's gap from it, and the squares add up to "
            "{old.one:g}. Now **split** them: 3, 5, 4, 5, 3 have a mean of {old.first:g}, and 7, 6, 5, 6, 6 "
            "have a mean of {old.second:g}. Square each value's gap from its own mean. What do those ten "
            "squares add up to?",
            veiled=True,
            choices={"3": 4.5, "6": 11, "16": inf},
            measure=lambda old, new: new.two,
            reason="The second mean saves {new.one:g} − {new.two:g} = {new.lr:g}. Divide that by the "
            "variance of the noise (its standard deviation squared, here 1) and you have the **likelihood "
            "ratio**, or **LR**: the evidence for a change at this split. Move the split with the slider "
            "below. No other saves as much.",
        ),
        Step(
            number=5,
            view="Drag the split",
            question="Which split fits best?",
            setup="Now there are 100 values, and their mean jumps up after the 40th, by one standard "
            "deviation (SD) of the noise. The blue dot is the LR for one split, τ. The test isn't told where "
            "the jump is, so it finds the LR at every split and picks the highest. In series like this, how "
            "often does it pick exactly 40?",
            finish={"split": 40, "traced": (1, 99)},
            choices={"Less than half the time": 0.5, "Usually": 0.95, "Nearly always": inf},
            measure=lambda old, new: new.exact,
            reason="This curve peaks at {new.best}. The peak is at exactly 40 in {new.exact:.0%} of such "
            "series, and within 5 of it in {new.close:.0%}. Noise can make a value near the change look as "
            "if it came from the other side. So the peak is only an **estimate**, written τ̂. Drag along the "
            "chart to compare the fits.",
        ),
        Step(
            number=1,
            view="Truth and estimate",
            question="Is the curve flat when nothing changes?",
            setup="The test raises an **alarm** if the LR's peak passes a **threshold**, the orange line. "
            "Here is one series with a change, and a histogram of the peaks of many like it. Suppose we take "
            "the change away. How high will the LR usually peak?",
            start={"typical": True},
            finish={"size": 0.0, "typical": True},
            ghosts=("Peaks",),
            choices={"Below 1": 1, "About 4": 7, "About 10": inf},
            measure=lambda old, new: new.typical,
            reason="Half of these series peak above {new.typical:.1f}, although nothing changed: some split "
            "always suits the noise. That is why the threshold is as high as {new.threshold:.1f}. Even so, "
            "{new.rate:.1%} of these pass it (5% would, in the long run), and each is a **false alarm**.",
        ),
        Step(
            number=2,
            view="Truth and estimate",
            question="Does it matter when the change comes?",
            setup="The change is back, after observation 40, and the test raises an alarm in {old.rate:.0%} "
            "of such series. Suppose the same change came just after observation 5. How often would there be "
            "an alarm?",
            start={"typical": True},
            finish={"location": 5, "typical": True},
            ghosts=("Peaks",),
            choices={"Far less often": 0.6, "A little less": 0.97, "As often": inf},
            measure=lambda old, new: new.rate / old.rate,
            reason="The rate falls from {old.rate:.0%} to {new.rate:.0%}. Only five values now differ from "
            "the rest, so giving them their own mean saves little, and the LR stays low.",
        ),
        Step(
            number=3,
            view="Truth and estimate",
            question="What if the noise has memory?",
            setup="Nothing changes here, each value is drawn afresh, and {old.rate:.1%} of series raise a "
            "false alarm. Suppose the noise had **memory**, so that each value stayed near the one before. "
            "With still no change, how often would there be a false alarm?",
            start={"size": 0.0, "typical": True},
            finish={"size": 0.0, "noise": "AR(1), 0.8", "typical": True},
            ghosts=("Peaks",),
            choices={"About 5%": 0.15, "About 30%": 0.55, "About 80%": inf},
            measure=lambda old, new: new.rate,
            reason="False alarms rise to {new.rate:.0%}. Such noise stays high or low for long stretches, "
            "and two means fit those far better than one. Lesson 8 has the remedy.",
        ),
    ),
    takeaway="It tries every split, and at each measures how much better two means fit than one: the LR. The "
    "height of the peak is the evidence for a change, and the place of the peak estimates when it came. "
    "Noise alone makes peaks too, so the peak must pass a threshold.",
    formulas=r"""
With Gaussian noise of standard deviation $\sigma$, a fit's likelihood is proportional to
$e^{-S/2\sigma^2}$, where $S$ is its sum of squared gaps. So twice the log of the ratio of two likelihoods is
$(S_\text{one mean}-S_\text{two means})/\sigma^2$. For a split after $\tau$ of $n$ observations that saving is
$C_\tau^2$, where

$$
C_\tau=\sqrt{\frac{\tau(n-\tau)}{n}}\,\bigl|\bar X_{1:\tau}-\bar X_{\tau+1:n}\bigr|,
\qquad LR_\tau=C_\tau^2/\sigma^2.
$$

$C_\tau$ is the CUSUM (cumulative sum): the same test on another scale. It detects a change when
$\max_\tau LR_\tau$ passes a threshold, and estimates the location as $\hat\tau=\arg\max_\tau LR_\tau$ and
the size as $\bar X_{\hat\tau+1:n}-\bar X_{1:\hat\tau}$. Two running sums give all $n-1$ values in $O(n)$
time.

Any other model works the same way, with $LR_\tau$ twice its log likelihood ratio. On this page the test is
told $\sigma$, and the AR(1) test is told the autocorrelation.
""",
)
