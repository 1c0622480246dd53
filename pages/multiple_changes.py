from cpcore.models.mean import MEAN
from cpcore.models.slope import SLOPE
from cpdash.lessons.multiple_changes import several
from cpdash.ui import controls
from cpdash.ui.display import Exercise, closing, show
from cpdash.ui.shell import ensure_shell

MODELS = {"Jumps in level": MEAN, "Changes in slope": SLOPE}
UNITS = "In noise SDs; a slope gains this much in each eighth of the series. 0 removes the change."

ensure_shell()
controls.begin(
    "One test finds a real jump, but can invent a kink",
    "The test assumes a single change. Here is its likelihood ratio (LR) at each split τ when there are "
    "several.",
)
model = MODELS[controls.view(*MODELS)]

with controls.row():
    places = controls.per_cent("Two changes, at", "places", (40, 60))
    first = controls.decimal("First size", "first", -2, 2, 1.0, 0.1, UNITS)
    second = controls.decimal("Second size", "second", -2, 2, 1.0, 0.1, UNITS)
    window = controls.per_cent("Window", "window", (0, 60), 0, 100, "The stretch that is tested on its own.")
    with controls.more():
        third_place = controls.per_cent("A third change, at", "third_place", 80)
        third = controls.decimal("Third size", "third", -2, 2, 0.0, 0.1, UNITS)
        seed = controls.seed()

show(several(model, (*places, third_place), (first, second, third), window, seed))

closing(
    r"""
Both tests square a weighted sum of the data, $LR_\tau=(v_\tau^\top X)^2$, so with true mean $f$ and
$\sigma=1$

$$
\mathrm E\,LR_\tau=1+(v_\tau^\top f)^2.
$$

When $f$ is a staircase, this has its local maxima only at true changes. That is what lets repeated single
tests find several changes in mean. When $f$ is a bent line there is no such guarantee: one kink between two
real ones can fit best.
""",
    Exercise("Two kinks bend the same way. Where does the expected LR peak?", {"view": "Changes in slope"}),
    Exercise(
        "The level jumps up and back down. Does the window show the first jump better?",
        {"view": "Jumps in level", "second": -1.0},
    ),
    Exercise(
        "Add a third jump. Can you move the peak off a true change?",
        {"view": "Jumps in level", "third": -1.5},
    ),
)
