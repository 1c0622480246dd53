import streamlit as st

from cpdash.lessons import thresholds as lesson
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

MOST_SERIES = 50_000
COMPARISONS = {
    "By length": lesson.against_length,
    "By level": lesson.against_level,
    "By minimum segment": lesson.against_segment,
}


def add(more: int) -> None:
    st.session_state["series"] = min(st.session_state["series"] + more, MOST_SERIES)


ensure_shell()
controls.begin(
    "The best of many splits needs a higher bar",
    "Even pure noise has a best split. The threshold is the height that its likelihood ratio (LR) seldom "
    "reaches.",
)
with st.container(horizontal=True, vertical_alignment="center"):
    view = controls.view("Histogram", *COMPARISONS)
    if view == "Histogram":
        with st.container(horizontal=True, width="content", gap="xsmall"):
            for more in (1, 100, 10_000):
                st.button(
                    f"Add {more:,}",
                    key=f"add_{more}",
                    on_click=add,
                    args=(more,),
                    help="Simulate more series with no change.",
                )
            st.button("Clear", key="clear", on_click=st.session_state.update, kwargs={"series": 0})
with controls.row():
    n, alpha, segment = controls.length(), controls.alpha(), controls.min_segment()
    with controls.more():
        series, seed = (
            controls.quantity("Series in the histogram", "series", 0, MOST_SERIES, 100),
            controls.seed(),
        )

show(
    COMPARISONS[view](n, alpha, segment, seed)
    if view in COMPARISONS
    else lesson.null_distribution(n, alpha, segment, series, seed)
)

closing(
    r"""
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
    Exercise(
        "Ten times the data gives ten times the splits. Does the threshold double?",
        {"n": 1_000, "series": 10_000},
    ),
    Exercise(
        "Search only the middle half. How far does the threshold fall?", {"segment": 25.0, "series": 10_000}
    ),
    Exercise(
        "Which rule is furthest from the truth at a strict level?", {"view": "By length", "alpha": 0.001}
    ),
)
