"""Each item and each leg of the story as a clause, such as "fell by 13% from April 2019"."""

from dataclasses import dataclass

from cpcore import Change
from cpcore.changes import Item, Leg, is_gradual, is_jump
from cpdash.answers.account import sizes
from cpdash.answers.account.study import Study
from cpdash.answers.phrases import between, level, roughly, when

AS_GOOD_AS_FLAT = 0.1  # of the slope on the bend's other side


@dataclass(frozen=True, eq=False)
class Clause:
    start: int
    """Its first observation."""
    verb: str
    rest: str
    weight: float
    tentative: bool = False
    leg: Leg | None = None
    """What it tells, if that is a gradual rise or fall."""


def rose_or_fell(size: float) -> str:
    return "rose" if size > 0 else "fell"


def of_leg(study: Study, leg: Leg) -> Clause:
    """Such as "rose from 7.2 to 15.4 million between December 2007 and October 2009"."""
    series, trend = study.series, study.account.trend
    before, after = (roughly(series, float(trend[row]), leg.size) for row in (leg.start, leg.end))
    if " " in after:  # "million" is said once
        before = before.removesuffix(after[after.index(" ") :])
    rest = f"from {before} to {after} {between(series, leg.start, leg.end)}"
    if study.story.settled_at is not None:
        rest += f", then stayed around {roughly(series, study.story.settled_at, leg.size)}"
    return Clause(leg.start, rose_or_fell(leg.size), rest, abs(leg.size), leg=leg)


def of_item(study: Study, item: Item) -> Clause:
    if item.form == "change":
        verb, rest = _change(study, item.changes[0])
    elif item.form == "episode":
        verb, rest = _episode(study, item)
    else:
        verb, rest = _ramp(study, item)
    return Clause(item.start, verb, rest, item.weight, item.tentative)


def _episode(study: Study, item: Item) -> tuple[str, str]:
    first, last = when(study.series, item.start), when(study.series, item.changes[-1].tau - 1)
    verb = "surged" if item.after > item.before else "dipped"
    return verb, f"by {sizes.move(study, item.before, item.after)} in one episode from {first} to {last}"


def _ramp(study: Study, item: Item) -> tuple[str, str]:
    in_steps = f" in {len(item.changes)} steps" if all(map(is_jump, item.changes)) else ""
    span = between(study.series, item.start - 1, item.changes[-1].tau)
    move = sizes.move(study, item.before, item.after)
    return rose_or_fell(item.after - item.before), f"by {move}{in_steps} {span}"


def _change(study: Study, change: Change) -> tuple[str, str]:
    date = when(study.series, sizes.first_row(change))
    slopes = "{} to {} {}".format(*sizes.slopes(study, change), study.calendar.unit)
    larger = max(change.before, change.after)
    sides = " to ".join(level(study.series, side, larger) for side in (change.before, change.after))
    if change.kind == "spread":
        return "became more variable" if change.size > 0 else "became steadier", f"from {date} (SD {sides})"
    if change.kind == "season":
        verb = f"had a {'wider' if change.size > 0 else 'narrower'} seasonal swing"
        return verb, f"from about {date}" if is_gradual(change) else f"from {date} ({sides})"
    if change.kind == "slope":
        return _bend(change, study.account.log), f"after {date} (from {slopes})"
    aside = f" (its slope going from {slopes})" if change.kind == "both" else ""
    return rose_or_fell(
        change.size
    ), f"by {sizes.move(study, change.before, change.after)} from {date}{aside}"


def _bend(change: Change, in_proportion: bool) -> str:
    before, after = change.slope_before, change.slope_after
    if abs(after) < AS_GOOD_AS_FLAT * abs(before):
        return "levelled off"
    if abs(before) < AS_GOOD_AS_FLAT * abs(after):
        return "began to rise" if after > 0 else "began to fall"
    if before * after < 0:
        return "turned up" if after > 0 else "turned down"
    up, down = ("grew", "shrank") if in_proportion else ("rose", "fell")
    return f"{up if after > 0 else down} {'faster' if abs(after) > abs(before) else 'more slowly'}"
