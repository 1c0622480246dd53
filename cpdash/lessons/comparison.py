"""Lesson 11: why a comparison makes a test stronger."""

from math import inf

from cpdash.examples import EXAMPLES
from cpdash.lessons.scenes.comparison import SCENES
from cpdash.lessons.spec import Lesson, Sequel, Step

PILOT = EXAMPLES["pilot"]

LESSON = Lesson(
    name="comparison",
    scenes=SCENES,
    question="Why does a comparison make a test stronger?",
    steps=(
        Step(
            number=1,
            view="Shared noise",
            question="Can another series help?",
            setup="A shop's sales rise by half an SD. A second shop, the **control**, does not change. Ups "
            "and downs that both share, such as the weather, make half of each one's variance (its SD "
            "squared). We test our series alone, and the **difference**: ours less the control. Each has "
            "{old.alone:.0%} power. What if 90% were shared?",
            start={"shared": 0.5, "n_controls": 1},
            finish={"shared": 0.9, "n_controls": 1},
            choices={"The series alone wins": -0.05, "Still a tie": 0.05, "The difference wins": inf},
            measure=lambda old, new: new.compared - new.alone,
            reason="The difference now has {new.compared:.2%} power, and the series alone still "
            "{new.alone:.0%}. Subtracting cancels whatever is shared, and keeps the change. Only "
            "{new.variance:.0%} as much variance is left, so the same change is more SDs (lesson 5).",
        ),
        Step(
            number=2,
            view="Shared noise",
            question="Is a useless control harmless?",
            setup="With half of the variance shared, the difference has {old.compared:.0%} power, as the "
            "series alone has. Suppose that the control shared nothing with our shop. What would the "
            "difference's power be?",
            start={"shared": 0.5, "n_controls": 1},
            finish={"shared": 0.0, "n_controls": 1},
            choices={"Lower": -0.05, "The same": 0.05, "Higher": inf},
            measure=lambda old, new: new.compared - old.compared,
            reason="It falls to {new.compared:.0%}. Nothing cancels, and the control's own noise is added to "
            "ours, so the difference has {new.variance:.0f} times the variance of the series alone. A "
            "control helps only if it takes away more noise than it brings.",
        ),
        Step(
            number=3,
            view="Shared noise",
            question="Do more controls bring more noise?",
            setup="One control that shares nothing cuts the power from {old.alone:.0%} to "
            "{old.compared:.0%}. Suppose that we subtract the average of 20 such controls. What power does "
            "the difference have then?",
            start={"shared": 0.0, "n_controls": 1},
            finish={"shared": 0.0, "n_controls": 20},
            choices={"Even less": 0, "Nearly that of the series alone": 1, "More than that": inf},
            measure=lambda old, new: (new.compared - old.compared) / (old.alone - old.compared),
            reason="It has {new.compared:.0%}, against {new.alone:.0%} alone. The controls' own noises "
            "average out, so the difference has only {new.variance:.2f} times the series' variance. More "
            "controls remove nearly all of the cost, but only what is shared can bring a gain.",
        ),
        Step(
            number=4,
            view="A shock",
            question="What if something hits every shop?",
            setup="Five controls now share 80% of the variance. Nothing changes in our shop, so each test "
            "raises a false alarm {old.alone:.0%} of the time. Suppose that halfway through, a **shock** "
            "such as a tax cut lifts every shop by 1 SD. Which test is fooled?",
            start={"shock": 0.0},
            choices={"The difference": -0.2, "Both alike": 0.2, "The series alone": inf},
            measure=lambda old, new: new.alone - new.compared,
            reason="The series alone raises an alarm {new.alone:.1%} of the time. Its level did move, but "
            "not through anything that our shop did, so for our question the alarm is false. The shock "
            "cancels in the difference, whose LR is just as it was: its false alarms stay at "
            "{new.compared:.0%}.",
        ),
        Step(
            number=5,
            view="A leak",
            question="What if the change reaches the controls too?",
            setup="There is no shock now, and an advert lifts our shop by half an SD. The difference finds "
            "that {old.compared:.2%} of the time. Suppose that the controls' customers see the advert too, "
            "and those shops gain just as much. How often does the difference find it?",
            start={"reached": 0.0},
            finish={"reached": 1.0},
            choices={"Hardly ever": 0.15, "About half the time": 0.75, "As often as before": inf},
            measure=lambda old, new: new.compared,
            reason="It raises an alarm {new.compared:.0%} of the time, as it would with no change at all, "
            "while the series alone still has {new.alone:.0%} power. A change that reaches every series "
            "cancels, just as the shock did. The data cannot tell the two apart, so you must know that the "
            "controls were left alone.",
        ),
    ),
    takeaway="Subtracting controls cancels the noise and the shocks that they share with your series. Choose "
    "controls that follow it closely and that the change did not reach, and average several.\n\nWe gave "
    f"every control the same weight. **{PILOT.view}**, on the analyse page, learns the weights itself, from "
    "the time before the change.\n\nThat is the end of the course. See it done for a pilot in one shop, and "
    "then try a series of your own.",
    formulas=r"""
**The model.** The series $X_t$ and its $J$ controls $Y_{jt}$ share $Z_t$, and each has noise of its own:

$$
X_t=Z_t+\varepsilon_t+\Delta\,1_{t>\tau},\qquad Y_{jt}=Z_t+\varepsilon_{jt}.
$$

All the terms are independent Gaussian noise, but for the change. Each series has variance $\sigma^2$, of
which a share $s$ is that of $Z_t$. So its own noise has variance $\sigma_{\text{own}}^2=(1-s)\,\sigma^2$.

**The difference.** In $D_t=X_t-\bar Y_t$ the shared part cancels, whatever it does, and

$$
\operatorname{Var}D_t=\sigma_{\text{own}}^2\Bigl(1+\frac1J\Bigr).
$$

That is less than $\sigma^2$ when $s>1/(J+1)$. Each test is told the SD of its own noise, so both have the
same threshold. The difference has the power of lesson 5, for a change of
$\Delta/\sqrt{\operatorname{Var}D_t}$ SDs. The charts have $n=100$, $\tau=50$ and a 5% test.

**A leak.** If the controls get a share $r$ of the change, the difference keeps only $(1-r)\,\Delta$.
""",
    sequel=Sequel("Open the pilot on the analyse page", PILOT, PILOT.view),
)
