from cpdash.figures.f08_counts import RATES
from cpdash.lessons import other_models as lesson
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

ensure_shell()
controls.begin(
    "One recipe fits any kind of change",
    "Choose a model, find its likelihood ratio (LR) at each split τ, and simulate the threshold for the "
    "largest.",
)
view = controls.view("Counts", "Variance", "Mean and variance", "Slope", "Contrasts")

with controls.row():
    if view != "Contrasts":
        n = controls.length()
    if view == "Counts":
        rate = controls.steps("Average count", "rate", RATES, 0.3, "{:g}".format)
        rise = controls.steps(
            "Rise halfway through",
            "rise",
            (0, 10, 25, 50, 75, 100, 150),
            100,
            "{}%".format,
            "As a share of the average.",
        )
    elif view == "Variance":
        ratio, location = (
            controls.decimal("SD after ÷ SD before", "ratio", 0.2, 3, 1.6, 0.1),
            controls.location(),
        )
    elif view == "Mean and variance":
        segment = controls.steps("Minimum segment to compare", "shortest", (3, 5, 10), 10)
    elif view == "Contrasts":
        location, rho = controls.location(), controls.autocorrelation(0.8)
    with controls.more():
        seed = controls.seed()

views = {
    "Counts": lambda: lesson.counts(n, rate, rise, seed),
    "Variance": lambda: lesson.variance(n, ratio, location, seed),
    "Mean and variance": lambda: lesson.mean_and_variance(n, segment, seed),
    "Slope": lambda: lesson.slope(n, seed),
    "Contrasts": lambda: lesson.contrasts(location, rho),
}
show(views[view](), stack=view == "Variance")

closing(
    r"""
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
    Exercise(
        "With larger counts, does the Poisson test still win?", {"view": "Counts", "rate": 10.0, "rise": 10}
    ),
    Exercise("Is a halved spread as easy to find as a doubled one?", {"view": "Variance", "ratio": 0.5}),
    Exercise(
        "What is the AR(1) contrast when there is no autocorrelation?", {"view": "Contrasts", "rho": 0.0}
    ),
)
