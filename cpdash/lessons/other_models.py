"""Lesson 9: changes in counts, spread and slope."""

from math import inf

from cpdash.lessons.scenes.other_models import COUNTS, RARE_COUNTS, SCENES
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="other_models",
    scenes=SCENES,
    question="Does the recipe work for other kinds of change?",
    steps=(
        Step(
            number=1,
            view="Counts",
            question="Do counts need a test of their own?",
            setup=f"Some series count events. {COUNTS} Each dot is a series of rare events, one in ten days, "
            "that rises halfway. Poisson finds {old.poisson:.0%} of the rises (above the flat line), and "
            "Anscombe {old.anscombe:.0%} (right of the upright one). With a minimum segment of 100 days, "
            "which does better?",
            start=RARE_COUNTS,
            finish=RARE_COUNTS | {"segment": 10.0},
            choices={"Anscombe, clearly": -0.07, "Neither": 0.07, "Poisson, clearly": inf},
            measure=lambda old, new: new.poisson - new.anscombe,
            reason="Poisson finds the rise in {new.poisson:.0%} of series, and Anscombe now in "
            "{new.anscombe:.0%}. Among so many zeros, an event near an end looked like a wild value to "
            "Anscombe, and forced its threshold up. Over a long segment the square roots average out to the "
            "bell curve. Counts need their own test when a segment may hold only a few events.",
        ),
        Step(
            number=2,
            view="Variance",
            question="Can it find a change in spread?",
            setup="The mean holds still here, but the SD doubles halfway through. The LR now says how much "
            "better the data fit if each side of the split has its own SD. The test raises an alarm in "
            "{old.rate:.0%} of such series. If the SD is halved instead, is that harder or easier to find?",
            start={"ratio": 2.0, "typical": True},
            finish={"ratio": 0.5, "typical": True},
            ghosts=("Peaks",),
            choices={"Harder": -0.03, "The same": 0.03, "Easier": inf},
            measure=lambda old, new: new.rate - old.rate,
            reason="It is found in {new.rate:.0%} of series, and the two histograms differ only by chance. "
            "Read from right to left, a series whose SD halves is one whose SD doubles, and the test treats "
            "both directions alike.",
        ),
        Step(
            number=4,
            view="Kink against jump",
            question="Which is easier to date, a kink or a jump?",
            setup="These are the CUSUM curves (the LR's square root) for a jump in level and for a kink in a "
            "trend, with no noise. We have made their peaks equally high, so that the evidence for each is "
            "as strong. Once we add noise, which will be placed more precisely?",
            veiled=True,
            choices={"The kink": 0.8, "Both alike": 1.25, "The jump": inf},
            measure=lambda old, new: new.kink / new.jump,
            reason="On average the jump is misplaced by {new.jump:.1f} observations, and the kink by "
            "{new.kink:.1f}. Moving a kink a little hardly alters the fitted line, so its peak is rounded, "
            "and noise can push it a long way.",
        ),
        Step(
            number=3,
            view="Contrasts",
            question="Which values does a test weigh most?",
            setup="These three tests all multiply each value by a weight, add them up, and square the sum. "
            "Our usual test, for a jump in level, weighs each side evenly. At ρ = 0.8 the AR(1) test, in the "
            "third chart, puts {old.ar1:.0%} of its weight on the two values beside the split. With no "
            "memory in the noise, how much would it put there?",
            finish={"rho": 0.0},
            choices={"Less than the level test": 0.99, "The same": 1.01, "More": inf},
            measure=lambda old, new: new.ar1 / new.level,
            reason="It puts {new.ar1:.0%} there, just as the level test does: with no memory to allow for, "
            "the two are one test. The recipe never changed. What you assume about the data decides the "
            "weights.",
        ),
    ),
    takeaway="Yes. Say what may change, find the LR at every split, and compare its peak with a simulated "
    "threshold. Choose the model to suit the data, and expect a kink to be harder to date than a jump.",
    figures=(8, 9, 10, 11, 12),
    formulas=r"""
**Counts.** With $g(u)=u\log u$ and $g(0)=0$,
$LR_\tau=2\{\tau\,g(\bar X_{1:\tau})+(n-\tau)\,g(\bar X_{\tau+1:n})-n\,g(\bar X_{1:n})\}$.
The Anscombe test looks for a change in the mean of $2\sqrt{X+3/8}$.

**Variance, and mean and variance.**
$LR_\tau=n\log S^2_{1:n}-\tau\log S^2_{1:\tau}-(n-\tau)\log S^2_{\tau+1:n}$, where $S^2$ is the mean square
about one fixed mean, or about each segment's own. The second has two changing parameters, so is near
$\chi^2_2$, and needs two points on each side.

**Slope.** The mean is $\theta_0+\theta_1 i+\theta_2\max(i-\tau,0)$, and $LR_\tau=(v_\tau^\top X)^2$. The
contrast $v_\tau$ is bent at $\tau$, has length 1, and is blind to straight lines.

**AR(1) noise.** Again $LR_\tau=(v_\tau^\top X)^2$. Of all contrasts that are blind to a constant and have
variance 1 under the noise, $v_\tau$ responds most to a step at $\tau$.
""",
)
