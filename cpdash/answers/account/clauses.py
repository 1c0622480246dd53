"""Each item of the story as a predicate, such as "fell by 13% from April 2019"."""

from cpcore import Change
from cpcore.changes import Item, Leg, is_gradual, is_jump
from cpdash.answers.account import marked, sizes
from cpdash.answers.account.courses import trend_at
from cpdash.answers.account.sizes import rose_or_fell
from cpdash.answers.account.study import Study
from cpdash.answers.phrases import between, level, when

AS_GOOD_AS_FLAT = 0.1  # of the slope on the bend's other side


def of_item(study: Study, item: Item) -> str:
    if item.recovery:
        return _crash(study, item.changes[0], item.recovery)
    if item.form == "change":
        clause = " ".join(_change(study, item.changes[0]))
    else:
        clause = _episode(study, item) if item.form == "episode" else _ramp(study, item)
    return clause + marked.aside(item.changes)


def _jump(study: Study, change: Change) -> tuple[str, str]:
    series, move = study.series, sizes.move(study, *sizes.sides(study, change))
    if sizes.follows_a_gap(study, change.tau):
        return rose_or_fell(change.size), f"by {move} {between(series, change.tau - 1, change.tau)}"
    return rose_or_fell(change.size), f"by {move} from {when(series, change.tau)}"


def _crash(study: Study, jump: Change, recovery: Leg) -> str:
    verb = "recovered" if recovery.size > 0 else "fell back"
    reached = f"{trend_at(study, recovery.end, recovery)} by {when(study.series, recovery.end)}"
    return f"{' '.join(_jump(study, jump))}{marked.aside([jump])}, then {verb} gradually to {reached}"


def _episode(study: Study, item: Item) -> str:
    first, last = when(study.series, item.start), when(study.series, item.changes[-1].tau - 1)
    move = sizes.move(study, *sizes.ends(study, item))
    verb = "surged" if item.after > item.before else "dipped"
    has_stages = len(item.changes) > 2  # so it was that far out for only a part of the time
    return f"{verb} by {'up to ' * has_stages}{move} in one episode from {first} to {last}"


def _ramp(study: Study, item: Item) -> str:
    move = sizes.move(study, *sizes.ends(study, item))
    in_steps = f" in {len(item.changes)} steps" if all(map(is_jump, item.changes)) else ""
    span = between(study.series, item.start - 1, item.changes[-1].tau)
    return f"{rose_or_fell(item.after - item.before)} by {move}{in_steps} {span}"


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
    verb, rest = _jump(study, change)
    return verb, rest + aside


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
