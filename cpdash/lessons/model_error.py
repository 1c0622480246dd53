"""Lesson 8: noise that is not what the test expects."""

from math import inf

from cpdash.lessons.scenes.model_error import AR1, SCENES
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="model_error",
    scenes=SCENES,
    question="What if the noise is not what the test expects?",
    steps=(
        Step(
            number=1,
            view="Autocorrelation",
            question="Does more data cure a little memory?",
            setup=f"{AR1} At only ρ = 0.2, with 100 observations and no change, "
            "the 5% test raises an alarm in {old.rate:.0%} of series. What does ten times the data do to "
            "those false alarms?",
            start={"rho": 0.2},
            finish={"rho": 0.2, "n": 1_000},
            ghosts=("Usual",),
            choices={"Cures them": 0.07, "Nearly cures them": 0.1, "Doesn't help": inf},
            measure=lambda old, new: new.rate,
            reason="They go from {old.rate:.0%} to {new.rate:.0%}. Memory multiplies the variance of a mean "
            "by about (1+ρ)/(1−ρ), and more data does not shrink that factor. The cure is to **inflate** the "
            "threshold by the same factor. False alarms then fall to {new.inflated:.0%}: the amber curve.",
        ),
        Step(
            number=4,
            view="Threshold and location",
            question="Does memory spoil the date too?",
            setup="With no memory, a change of 2 SD is placed within 2 observations of the truth in "
            "{old.close:.0%} of series. Suppose the noise had a fairly strong memory, ρ = 0.5. How often "
            "would the change still be placed that well?",
            start={"rho": 0.0},
            finish={"rho": 0.5},
            veiled=True,
            choices={"Seldom": 0.3, "About half the time": 0.65, "Usually": inf},
            measure=lambda old, new: new.close,
            reason="It is placed that well in {new.close:.0%} of series. Yet to keep false alarms at 5%, the "
            "threshold has to go from {new.usual:.1f} to about {new.needed:.0f}. So memory harms the alarm "
            "more than it harms the date.",
        ),
        Step(
            number=2,
            view="Heavy tails",
            question="Can a minimum segment tame wild values?",
            setup="In 1,000 observations with very heavy tails and no change, the 5% test raises an alarm in "
            "{old.heavy:.0%} of series. As in lesson 4, the extra alarms are at the ends. How much does a "
            "minimum segment of 100 help?",
            start={"df": 3, "n": 1_000},
            finish={"df": 3, "n": 1_000},
            veiled=True,
            choices={"Hardly at all": 0.25, "It halves the excess": 0.7, "It removes most or all": inf},
            measure=lambda old, new: (new.heavy - new.tamed) / (new.heavy - new.gaussian),
            reason="False alarms fall from {new.heavy:.1%} to {new.tamed:.1%}, for an intended 5%. The mean "
            "of a hundred values follows the bell curve closely, even when single values do not.",
        ),
        Step(
            number=3,
            view="AR(1) test against CUSUM",
            question="Can memory ever help?",
            setup="Faced with memory, the usual CUSUM test can only raise its threshold. The **AR(1) test** "
            "has the memory built in: it compares each value with what the one before led it to expect. At ρ "
            "= 0.7 (the dots) it finds a jump of 2 SD in {old.ar1:.0%} of series, and the CUSUM in "
            "{old.cusum:.0%}. At ρ = 0.9, is that jump harder or easier for the AR(1) test?",
            start={"rho": 0.7},
            finish={"rho": 0.9},
            veiled=True,
            choices={"Harder to find": -0.05, "No different": 0.05, "Easier to find": inf},
            measure=lambda old, new: new.ar1 - old.ar1,
            reason="Its power goes from {old.ar1:.0%} to {new.ar1:.0%}, while the CUSUM's falls from "
            "{old.cusum:.0%} to {new.cusum:.0%}. Noise with a long memory moves smoothly, so a sudden jump "
            "stands out, to a test that looks for it.",
        ),
    ),
    takeaway="False alarms multiply, while a clear change is still dated fairly well. Inflate the threshold "
    "if the noise has memory, and rule out short segments if it has wild values.",
    figures=(6, 7, 12),
    formulas=r"""
**Autocorrelation.** If the noise has autocorrelations $\rho_h\ge0$, the mean of $m$ values has variance

$$
\frac{\sigma^2}{m^2}\sum_{i,j}\rho_{|i-j|}\le\frac{\sigma^2}{m}\Bigl(1+2\sum_{h\ge1}\rho_h\Bigr).
$$

For AR(1) noise the bracket is $(1+\rho)/(1-\rho)$. Multiply the LR threshold by it, or the CUSUM threshold
by its root. It is an upper bound, so the result is cautious at high $\rho$.

**Heavy tails.** The signed CUSUM $\sqrt{t(n-t)/n}\,(\bar X_{1:t}-\bar X_{t+1:n})$ keeps its mean and
covariance, and is nearly Gaussian once both sides are long. Only the ends suffer.

In both cases it is the threshold that goes wrong. The location of a clear change is less sensitive.
""",
)
