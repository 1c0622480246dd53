from cpdash.lessons import false_positives as lesson
from cpdash.lessons.false_positives import Scenario
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

ensure_shell()
controls.begin(
    "False alarms gather at the ends",
    "When the test finds a change in pure noise, where does it put it (τ̂)? Compare two set-ups, A and B.",
)

if controls.view("Where they fall", "Why the ends") == "Where they fall":
    with controls.row():
        n, model = controls.length(), controls.model()
        noise, segment = (
            controls.noise("noise_b", "Noise in B"),
            controls.min_segment(10.0, "segment_b", "Minimum segment in B"),
        )
        with controls.more():
            first = Scenario(
                model,
                controls.noise("noise_a", "Noise in A"),
                controls.min_segment(0.0, "segment_a", "Minimum segment in A"),
            )
            alpha, seed = controls.alpha(), controls.seed()
    show(lesson.locations(n, alpha, first, Scenario(model, noise, segment), seed))
else:
    with controls.row():
        n, location = controls.length(), controls.location(3)
    show(lesson.why_the_ends(n, location))

closing(
    r"""
With no change, the signed CUSUMs at splits $s\le t$ have correlation

$$
\sqrt{\frac{s\,(n-t)}{t\,(n-s)}},
$$

which depends only on the gap between $\log\frac{s}{n-s}$ and $\log\frac{t}{n-t}$. On that scale every
stretch is equally likely to hold a false alarm, and splits 1 to 10 stretch about as far as splits 10 to
100.

A minimum segment $m$ replaces the test statistic by $\max_{m\le\tau\le n-m}LR_\tau$. Here the threshold is
lowered to match, so the false-alarm rate holds and the power rises.
""",
    Exercise(
        "Give B heavy-tailed noise. Where do its extra alarms fall?",
        {"view": "Where they fall", "noise_b": "t, 3 df", "segment_b": 0.0},
    ),
    Exercise(
        "Let the spread change too. Is the pile-up better or worse?",
        {"view": "Where they fall", "model": "meanvar"},
    ),
    Exercise("How many near-copies has a split 1% of the way in?", {"view": "Why the ends", "location": 1}),
)
