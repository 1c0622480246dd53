"""Whether more series jumped at about one time than chance would put there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from cpcore import Change
from cpcore.changes import is_jump
from cpdash.answers.scan.run import Finding
from cpdash.series import Series

CHANCE = 0.05  # of seeing such a crowd anywhere, were the jumps scattered at random
LEAST_STEPS, LEAST_SHARE = 2, 0.02  # "about one time" spans so many steps, and so much of the whole


@dataclass(frozen=True, eq=False)
class Jump:
    name: str
    series: Series
    change: Change

    @property
    def time(self) -> float:
        return _number(self.series, self.change.tau)


def _number(series: Series, row: int) -> float:
    time = series.times[row]
    return float(time.astype("datetime64[ms]").astype(np.int64) if isinstance(time, np.datetime64) else time)


def crowds(findings: Sequence[Finding]) -> Iterator[list[Jump]]:
    """Groups of jumps, one a series and in time order; the largest group first."""
    studies = {each.member.name: each.study for each in findings if each.study}
    jumps = [
        Jump(name, study.series, change)
        for name, study in studies.items()
        for change in study.account.changes
        if is_jump(change)
    ]
    if not jumps:
        return
    spans = np.array([_number(each.series, -1) - _number(each.series, 0) for each in jumps])
    share = max(LEAST_SHARE, LEAST_STEPS / float(np.median([len(each.series) for each in jumps])))
    width, expected = (
        1.01 * share * float(np.median(spans)),
        len(jumps) * min(share + 1 / len(jumps[0].series), 1),
    )
    jumps.sort(key=lambda each: each.time)
    while len(jumps) >= 3:
        times = np.array([each.time for each in jumps])
        stops = np.searchsorted(times, times + width, "right")
        first = max(range(len(jumps)), key=lambda at: len({each.name for each in jumps[at : stops[at]]}))
        close = sorted(jumps[first : stops[first]], key=lambda each: abs(each.change.size))
        crowd = sorted({each.name: each for each in close}.values(), key=lambda each: each.time)
        # Any jump could begin a crowd, and the rest of it would then be a Poisson count.
        if len(crowd) < 3 or len(times) * special.pdtrc(len(crowd) - 2, expected) > CHANCE:
            return
        yield crowd
        del jumps[first : stops[first]]
