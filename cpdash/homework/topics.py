"""The kinds of series that a teacher can set."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

LENGTH = 200
MIDDLE = range(50, 151)
LATE = range(185, 193)
# Only near an end does one value pass for a segment. The very last would be "too early to tell".
NEAR_AN_END = (1, 2, LENGTH - 3, LENGTH - 2)
PHI = 0.5
POWER = 0.9


@dataclass(frozen=True)
class Topic:
    """Any topic's series may have no change, so a student who spots the trap still doesn't know the truth."""

    title: str
    signal: float
    """A change's size in SDs of the noise, times √(τ(n − τ)/n). Each topic's gives the robust test the same
    `POWER`, as `benchmarks/homework.py` measures."""
    lesson: str
    """What the teacher should look for in an answer."""
    taus: Sequence[int] = MIDDLE
    phi: float = 0.0
    outlier_rows: Sequence[int] = ()


TOPICS = {
    "plain": Topic(
        "Plain noise",
        4.05,
        "The noise is independent and Gaussian, so both tests are valid, and so is the lesson's power.",
    ),
    "correlated": Topic(
        "Correlated noise",
        8.45,
        f"The noise has an autocorrelation of {PHI}. The textbook test then raises far too many false "
        "alarms, so the robust test is the one to trust, and it has much less power than the lesson says.",
        phi=PHI,
    ),
    "outlier": Topic(
        "An outlier",
        4.15,
        "The textbook test can take an outlier near an end for a change, so the robust test is the one to "
        "trust. The lesson's power is about right once the outlier is set aside.",
        outlier_rows=NEAR_AN_END,
    ),
    "end": Topic(
        "Near the end",
        4.4,
        "The noise is independent and Gaussian, so both tests are valid, and so is the lesson's power. "
        "A change near the end must be much larger than one in the middle to be found as often.",
        taus=LATE,
    ),
}


def chosen_topics(names: Iterable[str]) -> tuple[str, ...]:
    """In the order of `TOPICS`, so that the order in which they are named alters nobody's series."""
    wanted = {name.strip().lower() for name in names} - {""}
    if unknown := sorted(wanted - TOPICS.keys()):
        raise ValueError(f"There is no topic “{unknown[0]}”. Choose among {', '.join(TOPICS)}.")
    if not wanted:
        raise ValueError("Choose at least one topic.")
    return tuple(name for name in TOPICS if name in wanted)
