from cpdash.lessons import model_error as lesson
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

ensure_shell()
controls.begin(
    "Wrong assumptions mostly cost you false alarms",
    "The textbook test expects independent Gaussian noise. In AR(1) noise each value follows the one before.",
)
view = controls.view("Autocorrelation", "Heavy tails", "AR(1) test against CUSUM")

if view == "Autocorrelation":
    with controls.row():
        rho, n, alpha = controls.autocorrelation(), controls.length(), controls.alpha()
        with controls.more():
            seed = controls.seed()
    show(lesson.autocorrelation(n, rho, alpha, seed))
elif view == "Heavy tails":
    with controls.row():
        df = controls.steps(
            "Degrees of freedom", "df", (3, 4, 5, 8, 15, 30), 5, hint="Fewer means heavier tails."
        )
        n, segment = controls.length(), controls.min_segment(10.0)
        with controls.more():
            seed = controls.seed()
    show(lesson.heavy_tails(n, df, segment, seed))
else:
    with controls.row():
        rho, size, location = (
            controls.autocorrelation(),
            controls.size(2.0, high=3.0),
            controls.per_cent("Location", "location", 25, 5, 95),
        )
        with controls.more():
            seed = controls.seed()
    show(lesson.ar1_against_cusum(size, rho, location, seed))

closing(
    r"""
**Autocorrelation.** If the noise has autocorrelations $\rho_h\ge0$, the mean of $m$ values has variance

$$
\frac{\sigma^2}{m^2}\sum_{i,j}\rho_{|i-j|}\le\frac{\sigma^2}{m}\Bigl(1+2\sum_{h\ge1}\rho_h\Bigr).
$$

For AR(1) noise the bracket is $(1+\rho)/(1-\rho)$. Multiply the LR threshold by it, or the CUSUM threshold
by its root. It is an upper bound, so the result is cautious at high $\rho$.

**Heavy tails.** The signed CUSUM $\sqrt{t(n-t)/n}\,(\bar X_{1:t}-\bar X_{t+1:n})$ keeps its mean and
covariance, and is nearly Gaussian once both sides are long. Only the ends suffer.

In both cases it is the threshold that goes wrong. The estimated location is far less sensitive.
""",
    Exercise(
        "Does a longer series cure mild autocorrelation?", {"view": "Autocorrelation", "rho": 0.2, "n": 1_000}
    ),
    Exercise(
        "With very heavy tails, is a minimum segment enough?", {"view": "Heavy tails", "df": 3, "n": 1_000}
    ),
    Exercise(
        "Is a jump harder or easier to find in very smooth noise?",
        {"view": "AR(1) test against CUSUM", "rho": 0.9},
    ),
)
