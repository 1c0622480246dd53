from collections.abc import Callable

from cpdash.lessons import estimation as lesson
from cpdash.lessons.view import View
from cpdash.lessons.winners_curse import winners_curse
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

VIEWS: dict[str, Callable[[int, float, int, int], View]] = {
    "CUSUM paths": lesson.cusum_near_change,
    "Brownian bridge": lesson.bridge,
    "Location error": lesson.location_error,
    "Winner's curse": winners_curse,
}

ensure_shell()
controls.begin(
    "More data finds a change; only a larger one pins it down",
    "The CUSUM compares the means before and after each split. Its peak, τ̂, estimates the true change τ.",
)
view = controls.view(*VIEWS, "Unknown σ")

with controls.row():
    n = controls.length(most=1_000)
    if view in VIEWS:
        size, location = controls.size(0.5, low=0.1), controls.location()
    else:
        rho = controls.autocorrelation()
    with controls.more():
        seed = controls.seed()

show(VIEWS[view](n, size, location, seed) if view in VIEWS else lesson.unknown_sigma(n, rho, seed))

closing(
    r"""
**Location.** For a change of $\Delta$ at a fraction $q$, the CUSUMs are distributed as $|\tilde W(t)|$ at
$t=\tau/n$, where

$$
\tilde W(t)=\frac{\sqrt n\,\Delta\,\mu(t)+W_0(t)}{\sqrt{t(1-t)}},\qquad\mu(t)=\min\{t(1-q),\,(1-t)q\},
$$

and $W_0$ is a Brownian bridge. In observations, the error of $\hat\tau$ does not shrink with $n$, and goes
as $1/\Delta^2$.

**Size.** $\hat\Delta=\bar X_{\hat\tau+1:n}-\bar X_{1:\hat\tau}$ is too large twice over: we see it only
when it is large enough to detect, and we choose the split that flatters it. The corrected size is the
$\Delta$ for which the observed peak is the median peak among detections.

**Unknown σ.** With $S^2=\sum(X_i-\bar X)^2$,
$LR_\tau=n\log\dfrac{S^2}{S^2-C_\tau^2}=C_\tau^2/\hat\sigma^2+O_p(1/n)$. Or plug in
$\hat\sigma=\mathrm{MAD}(X_{t+1}-X_t)/\sqrt2$; but those differences have variance $2(1-\rho)\sigma^2$.
""",
    Exercise(
        "Ten times the data: is τ̂ ten times as precise?", {"view": "Location error", "n": 1_000, "size": 1.0}
    ),
    Exercise(
        "When a small change is detected, how far out is its estimated size?",
        {"view": "Winner's curse", "size": 0.3},
    ),
    Exercise("With only 20 observations, what does not knowing σ cost?", {"view": "Unknown σ", "n": 20}),
)
