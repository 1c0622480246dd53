import streamlit as st

from cpdash.lessons import power as lesson
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

CURVES = {
    "By size": lesson.against_size,
    "By length": lesson.against_length,
    "By location": lesson.against_location,
}

ensure_shell()
controls.begin(
    "Half the change needs four times the data",
    "Power is the chance that the test detects a change that is really there.",
)
view = controls.view(*CURVES, "Other models", "Planner")

if view in CURVES:
    with controls.row():
        n, size, location, alpha = (
            controls.length(),
            controls.size(0.5),
            controls.location(),
            controls.alpha(),
        )
    show(CURVES[view](n, size, location, alpha))
elif view == "Other models":
    with controls.row():
        model, n, location, alpha = (
            controls.model("poisson"),
            controls.length(),
            controls.location(),
            controls.alpha(),
        )
        with controls.more():
            seed = controls.seed()
    show(lesson.other_model(model, n, location, alpha, seed))
else:
    with controls.row():
        change = controls.quantity("Change, in your units", "change", 1e-9, 1e12, 5.0)
        sigma = controls.quantity("Noise SD, in your units", "sigma", 1e-9, 1e12, 10.0)
        n = controls.quantity("Observations you have", "have", 2, 10**9, 100)
        power = controls.steps(
            "Power wanted", "power", (0.5, 0.7, 0.8, 0.9, 0.95, 0.99), 0.8, "{:.0%}".format
        )
        with controls.more():
            location, alpha = controls.location(), controls.alpha()
    try:
        show(lesson.plan(change, sigma, n, power, location, alpha))
    except ValueError:
        st.info("That change is too small beside the noise for any real series to show it.")

closing(
    r"""
For a change of $\Delta$ standard deviations a fraction $q$ of the way through, the LR at the true split is
non-central $\chi^2_1(\nu)$, with $\nu=q(1-q)\,n\,\Delta^2$. The largest LR is at least that one, so for a
threshold $k$

$$
\text{power}\;\ge\;\Pr\{\chi^2_1(\nu)>k\}\;\ge\;1-\exp\Bigl\{-\frac{(1+\nu-k)^2}{4+8\nu}\Bigr\},
$$

where the last step needs $\nu>k-1$. The true power comes from the same recursion as the exact threshold.
Since $\nu$ grows in step with $n$ and $k$ far more slowly, power tends to 1.
""",
    Exercise(
        "Halve the change and take four times the data. Is the power what it was?",
        {"view": "By size", "size": 0.25, "n": 400},
    ),
    Exercise(
        "How much power is left when the change comes 5% of the way in?",
        {"view": "By location", "size": 1.0, "location": 5},
    ),
    Exercise(
        "How many observations does a change of a tenth of the noise need?",
        {"view": "Planner", "change": 1.0},
    ),
)
