"""Lesson 3: choosing the threshold."""

from math import inf

from cpdash.lessons.scenes.thresholds import SCENES, SHORT_CUTS
from cpdash.lessons.spec import Lesson, Step

LESSON = Lesson(
    name="thresholds",
    scenes=SCENES,
    question="How high must the peak be?",
    steps=(
        Step(
            number=4,
            view="Histogram",
            question="Can the best split be tested like any other?",
            setup="Suppose nothing changes. Fix one split before you see the data. The curve shows how "
            "common each value of its LR is: it passes {old.naive:.2f}, the dotted line, in just 5% of "
            "series. But our test looks at all 99 splits and takes the best. How often does that one pass "
            "{old.naive:.2f}?",
            start={"series": 0},
            finish={"series": 10_000},
            veiled=True,
            choices={"Still 5%": 0.1, "About 20%": 0.4, "Over half the time": inf},
            measure=lambda old, new: new.fooled,
            reason="It passes in {new.fooled:.0%} of series, as every split is another chance of a fluke. "
            "The grey bars count the peaks of 10,000 series with no change. About 5% lie beyond "
            "{new.threshold:.2f}, so that is the threshold if you accept a false alarm in 5% of series. That "
            "rate is the **significance level**.",
        ),
        Step(
            number=1,
            view="Histogram",
            question="Does a longer series need a higher threshold?",
            setup="For 100 observations the threshold is {old.threshold:.2f}. With 1,000 there are ten times "
            "as many splits to try. What happens to the threshold that keeps false alarms at 5%?",
            start={"series": 10_000},
            finish={"n": 1_000, "series": 10_000},
            ghosts=("Best split, in theory",),
            choices={"Rises a little": 1.5, "Doubles": 4, "Rises tenfold": inf},
            measure=lambda old, new: new.threshold / old.threshold,
            reason="It goes from {old.threshold:.2f} to {new.threshold:.2f}. Neighbouring splits divide the "
            "data almost alike, and so have almost the same LR. So most of the extra splits are not new "
            "chances of a fluke. High flukes are also so rare that a small rise shuts out most of them.",
        ),
        Step(
            number=2,
            view="Histogram",
            question="What if we search fewer splits?",
            setup="A split cuts the series into two **segments**. Suppose each must hold at least 25 of the "
            "100 observations. With that **minimum segment**, only the middle half of the splits is "
            "searched. How far does the threshold fall from {old.threshold:.2f}?",
            start={"series": 10_000},
            finish={"segment": 25.0, "series": 10_000},
            ghosts=("Best split, in theory",),
            choices={"Hardly at all": 0.1, "By about a quarter": 0.37, "By half": inf},
            measure=lambda old, new: 1 - new.threshold / old.threshold,
            reason="It falls to {new.threshold:.2f}. A smaller search has fewer chances of a fluke. It is "
            "still a search, though, so the threshold stays well above the {new.naive:.2f} for one fixed "
            "split.",
        ),
        Step(
            number=3,
            view="By length",
            question="Will a formula do instead?",
            setup=f"The exact threshold takes a computer, so people use short cuts. {SHORT_CUTS} These "
            "curves are for a significance level of 5%. At a strict level of 0.1%, and 100 observations, "
            "which short cut is furthest from the exact threshold?",
            finish={"alpha": 0.001},
            ghosts=("Exact",),
            choices={"Gumbel limit": 0, "Bonferroni": 1, "2 log n": 2},
            measure=lambda old, new: max(
                range(3), key=lambda rule: abs([new.gumbel, new.bonferroni, new.two_log_n][rule] - new.exact)
            ),
            reason="The exact threshold is {new.exact:.1f}. Gumbel asks for {new.gumbel:.1f} and Bonferroni "
            "for {new.bonferroni:.1f}, so both would miss changes needlessly. The rule of thumb ignores the "
            "level and stays at {new.two_log_n:.1f}, which is now far too low. Simulating series with no "
            "change, the blue dots, comes close.",
        ),
    ),
    takeaway="High enough that noise alone seldom gets there, given that every split is tried. The threshold "
    "for one fixed split is far too low, and the formulas are often too high. Simulate series with no "
    "change, and see how high their peaks go.",
    figures=(1, 2),
    formulas=r"""
With no change, $LR_\tau\sim\chi^2_1$ at any one $\tau$, but the test uses $\max_{m\le\tau\le n-m}LR_\tau$,
where $m$ is the minimum segment. A threshold $c$ at level $\alpha$ can come from:

- **Exact.** The signed CUSUMs are a Gaussian Markov chain, so $\Pr(\max LR\le c)$ is a chain of
  one-dimensional integrals.
- **Simulation.** The upper $\alpha$ quantile of the maximum over many change-free series.
- **Gumbel limit.** $\Pr\{(\max C_\tau/\sigma-b_n)/a_n\le u\}\to\exp(-2\pi^{-1/2}e^{-u})$, with
  $a_n=(2\log\log n)^{-1/2}$ and $b_n=a_n^{-1}+\tfrac12a_n\log\log\log n$. It is approached very slowly.
- **Bonferroni.** Solve $(n-2m+1)\Pr(\chi^2_1>c)=\alpha$. This ignores how alike neighbouring splits are.
- **$2\log n$.** It has no level; its false-alarm rate tends to 0 as $n$ grows.
""",
)
