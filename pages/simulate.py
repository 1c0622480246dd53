import streamlit as st

from cpdash.lessons import simulate as lesson
from cpdash.lessons.view import NOISES
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

ensure_shell()
controls.begin(
    "Try every split, and keep the best",
    "The likelihood ratio (LR) at a split τ says how much better the data fit with a change there than "
    "with none.",
)
with st.container(horizontal=True, vertical_alignment="center"):
    dragging = controls.view("Truth and estimate", "Drag the split") == "Drag the split"
    controls.draw_again()
with controls.row():
    model, n = controls.model(), controls.length()
    size = controls.size(1.0, high=3.0, hint="A trend gains this much in each eighth of the series.")
    location = controls.location(40)
    with controls.more():
        noise, alpha = controls.noise(), controls.alpha()
        as_cusum = controls.pick("Show the profile as", "scale", ("LR", "CUSUM"), "LR") == "CUSUM"
        start = controls.per_cent("Your split, without dragging", "split", 15) if dragging else 0
        seed = controls.seed()

trial = lesson.trial(model, n, location, size, NOISES[noise], alpha, seed)
if dragging:
    view, spec = lesson.draggable(trial, start, as_cusum)
    show(view, spec=spec)
else:
    show(lesson.truth_and_estimate(trial, as_cusum), stack=True)

closing(
    r"""
For a change in mean after $\tau$ of $n$ observations, with Gaussian noise of standard deviation $\sigma$,

$$
C_\tau=\sqrt{\frac{\tau(n-\tau)}{n}}\,\bigl|\bar X_{1:\tau}-\bar X_{\tau+1:n}\bigr|,
\qquad LR_\tau=C_\tau^2/\sigma^2.
$$

So the CUSUM $C_\tau$ and the likelihood ratio are one test on two scales. It detects a change when
$\max_\tau LR_\tau$ passes a threshold, and estimates the location as $\hat\tau=\arg\max_\tau LR_\tau$ and
the size as $\bar X_{\hat\tau+1:n}-\bar X_{1:\hat\tau}$. Two running sums give all $n-1$ values in $O(n)$
time.

Any other model works the same way, with $LR_\tau$ twice its log likelihood ratio. On this page the test is
told $\sigma$, and the AR(1) test is told the autocorrelation.
""",
    Exercise("With no change at all, is the LR curve flat? Draw again a few times.", {"size": 0.0}),
    Exercise("Move the same change close to the start. Is the peak as high?", {"location": 5}),
    Exercise(
        "No change, but each value follows the last. Is the test fooled?",
        {"size": 0.0, "noise": "AR(1), 0.8"},
    ),
)
