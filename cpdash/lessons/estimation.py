"""Lesson 6: estimating the place and the size."""

from math import inf

from cpdash.lessons.scenes.estimation import SCENES, SIGMA
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="estimation",
    scenes=SCENES,
    question="How well do we know when, and how much?",
    steps=(
        Step(
            number=1,
            view="CUSUM paths",
            question="Does more data pin down the date?",
            setup="Each grey line is the square root of one series' LR. This is called the **CUSUM**, as it "
            "can be found from a cumulative sum of the values. Its peak estimates when the change came. For "
            "a change of 1 SD in 100 observations, the estimate is out by {old.error:.1f} observations on "
            "average. With ten times the data, how much more precise is it?",
            start={"size": 1.0},
            finish={"n": 1_000, "size": 1.0},
            ghosts=("Estimates",),
            choices={"Hardly at all": 2, "About 3 times": 6, "About 10 times": inf},
            measure=lambda old, new: old.error / new.error,
            reason="The average error goes from {old.error:.1f} observations to {new.error:.1f}, and the "
            "histogram has barely moved. The grey lines are higher, so the change is easier to detect, but "
            "their peaks are no sharper. Only the values close to the change say where it is, and a longer "
            "series has no more of those.",
        ),
        Step(
            number=4,
            view="CUSUM paths",
            question="Does a larger change pin it down?",
            setup="We are back at 100 observations, where the estimate is out by {old.error:.1f} on average. "
            "Suppose the change were 2 SD in place of 1. What would happen to the average error?",
            start={"size": 1.0},
            finish={"size": 2.0},
            ghosts=("Estimates",),
            choices={"It hardly moves": 1.4, "It halves": 3, "It falls to a quarter, or less": inf},
            measure=lambda old, new: old.error / new.error,
            reason="It falls from {old.error:.1f} observations to {new.error:.1f}, and {new.close:.0%} of "
            "estimates are within 2 of the truth. Each value near the change now shows plainly which side it "
            "belongs to.",
        ),
        Step(
            number=2,
            view="Winner's curse",
            question="Is a detected change as large as it looks?",
            setup="We estimate the size of a change by the difference between the two means. Take many "
            "series of 100 observations with a true change of 0.3 SD, and keep only those that raise an "
            "alarm. How large does the change look in them, on average?",
            start={"size": 0.3},
            finish={"size": 0.3},
            veiled=True,
            choices={"About right": 0.2, "Half as large again": 0.8, "Double, or more": inf},
            measure=lambda old, new: new.excess,
            reason="The grey bars average {new.mean:.2f}. Only {new.power:.0%} of series raise an alarm, "
            "mostly those where noise exaggerated the change: even at the true split (amber) they average "
            "{new.known:.2f}. The search then picks the split that exaggerates it most. This is the "
            "**winner's curse**. A correction (blue) shrinks the doubtful estimates towards 0. Raise the "
            "size with the slider below, and the curse fades.",
        ),
        Step(
            number=3,
            view="Unknown σ",
            question="What if you don't know how large the noise is?",
            setup=f"So far the test was told the noise's SD. {SIGMA} With 100 observations, using the gaps "
            "lowers the power at the green dot from {old.known:.0%} to {old.unknown:.0%}. How many "
            "percentage points will it cost with only 20?",
            finish={"n": 20},
            choices={"Under 3 points": 0.03, "3 to 20 points": 0.2, "More": inf},
            measure=lambda old, new: new.known - new.unknown,
            reason="So short a series needs a larger change, so the green dot has moved. There, power falls "
            "from {new.known:.0%} to {new.unknown:.0%}, because a rough estimate of σ needs a higher "
            "threshold. The MAD is rougher still, and leaves {new.plugged:.0%}. The second chart adds a "
            "warning: the MAD comes out too small if the noise has memory.",
        ),
    ),
    takeaway="Once a change is easy to detect, how well we can date it depends on its size, and hardly on "
    "the length of the series. A change that was only just detected is probably smaller than it looks.",
    figures=(3, 4),
    formulas=r"""
**Location.** For a change of $\Delta$ at a fraction $q$, the CUSUMs are distributed as $|\tilde W(t)|$ at
$t=\tau/n$, where

$$
\tilde W(t)=\frac{\sqrt n\,\Delta\,\mu(t)+W_0(t)}{\sqrt{t(1-t)}},\qquad\mu(t)=\min\{t(1-q),\,(1-t)q\},
$$

and $W_0$ is a Brownian bridge: a random walk that starts and ends at 0. In observations, the error of
$\hat\tau$ does not shrink with $n$, and goes as $1/\Delta^2$.

**Size.** $\hat\Delta=\bar X_{\hat\tau+1:n}-\bar X_{1:\hat\tau}$ is too large twice over: we see it only
when it is large enough to detect, and we choose the split that flatters it. The corrected size is the
$\Delta$ for which the observed peak is the median peak among detections; it is 0 when the evidence only
just passes.

**Unknown σ.** With $S^2=\sum(X_i-\bar X)^2$,
$LR_\tau=n\log\dfrac{S^2}{S^2-C_\tau^2}=C_\tau^2/\hat\sigma^2+O_p(1/n)$. Or plug in
$\hat\sigma=1.4826\,\mathrm{MAD}(X_{t+1}-X_t)/\sqrt2$, where the MAD is the median distance from the median,
and 1.4826 turns it into a Gaussian SD. With memory, those differences have variance $2(1-\rho)\sigma^2$.
""",
)
