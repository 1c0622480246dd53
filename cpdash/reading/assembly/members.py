"""All the series of a table, each by the steps of `outline`, with the work that they share done once."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from cpdash.reading.assembly.controls import with_controls
from cpdash.reading.assembly.other_series import OtherSeries, Place, place_of
from cpdash.reading.assembly.outline import lay_out, read_series, select, with_named_drivers
from cpdash.reading.assembly.several_series import names_series
from cpdash.reading.assembly.timeline import Timeline
from cpdash.reading.errors import ReadError
from cpdash.reading.journal import Choice, Journal, quote
from cpdash.reading.limits import check_series
from cpdash.reading.names import locate
from cpdash.reading.options import ALL, NONE, ReadOptions
from cpdash.reading.tables import Across, Table, groups
from cpdash.series import Series


@dataclass(frozen=True)
class Member:
    """One of a file's series, or why it can't be read. `read` gives the same for these `options`."""

    name: str
    options: ReadOptions
    series: Series | None
    error: ReadError | None
    place: Place | None = field(default=None, repr=False)
    measures: tuple[str, ...] = field(default=(), repr=False)
    """Where the series is in its table, and the columns beside it, by which its controls are found."""


class _Part:
    """The rows that carry some labels, as far as `lay_out` gets with them."""

    def __init__(self, labels: tuple[str, ...], table: Table, options: ReadOptions, before: Journal) -> None:
        self.labels, self.table, self.options, self.before = labels, table, options, before
        self.journal = before.fork()
        self.layout: tuple[Timeline, int | None] | ReadError
        try:
            self.layout = lay_out(table, options, self.journal)
        except ReadError as error:
            self.layout = error

    def member(self, name: str, options: ReadOptions, column: int | None = None) -> Member:
        """The series of these rows, or that of another `column` at the same times."""
        try:
            if isinstance(self.layout, ReadError):
                raise self.layout
            timeline, value = self.layout
            value = value if column is None else column
            series = read_series(timeline, value, options, self.journal.fork())
        except ReadError as error:
            error.__context__ = None  # tracebacks would keep the whole table alive
            return Member(name or "value", options, None, error.with_traceback(None))
        place = place_of(timeline, value, self.journal)
        return Member(name or series.value_name, options, series, None, place, self.journal.measures)


def assemble_all(
    found: Table | Across, options: ReadOptions, journal: Journal, by: str | int | None
) -> list[Member]:
    if not isinstance(found, Across):
        found = with_named_drivers(found, options, journal)
    others = OtherSeries(found, options, journal)
    members = _members(found, options, journal, by)
    if not options.controls:
        return members
    if not isinstance(found, Across) or len(found.names) > 1:  # a lone row has another name among the rest
        others.known |= {each.place: each.series for each in members if each.place and each.series}
    return [_compared(member, others) for member in members]


def _compared(member: Member, others: OtherSeries) -> Member:
    if member.series is None or member.place is None:
        return member
    near = others.beside(member.place, member.measures)
    try:
        series = with_controls(member.series, member.options.controls, near, others, in_scan=True)
    except ReadError as error:
        return replace(member, series=None, error=ReadError(str(error)))
    wanted = member.options.controls  # `read` would refuse the series' own name
    options = replace(member.options, controls=wanted if wanted == (ALL,) else tuple(series.controls))
    return replace(member, series=series, options=options)


def _members(
    found: Table | Across, options: ReadOptions, journal: Journal, by: str | int | None
) -> list[Member]:
    if by is not None and (isinstance(found, Across) or "row" in journal.choices):
        raise ReadError("The times run across the top, so no column holds groups. Leave out --by.")
    if isinstance(found, Across):
        return list(_rows(found, options, journal))
    group = None if by is None else locate(by, found.names, "column", "by")
    if group is not None and group in found.drivers:
        raise ReadError(f"{quote(found.names[group])} can't be both the groups and a driver. Leave out --by.")
    whole = _Part((), select(found, options, journal), options, journal)
    is_open = options.column is None and options.combine != "count"
    measures = [name for name in whole.journal.measures if is_open and found.positions[name] != group]
    if measures:  # labels that are numbers come before the values, so the last column is surest to be values
        whole = _Part((), whole.table, replace(options, column=measures[-1]), journal)
    parts = []
    for part in _split(whole, group, pooled_too=by is None):
        parts.append(part)
        check_series(len(parts))
    if parts == [whole] and isinstance(whole.layout, ReadError):
        raise whole.layout
    # Times that start again in each series may pass for values in the whole table, but not in all its parts.
    times = {name for part in parts for name in part.journal.choices.get("time", Choice(())).chosen}
    plan = []
    for part in parts:
        own = part.journal.measures if found.keys and is_open else measures  # each has its own columns
        plan.append((part, [name for name in own if name not in times and name not in part.before.filters]))
    check_series(sum(len(columns) for _, columns in plan))
    return [member for part, columns in plan for member in _columns(part, columns)]


def _split(part: _Part, column: int | None, *, pooled_too: bool) -> Iterator[_Part]:
    """By `column`, then by each label that the reader asks about, or points out as it pools the rows."""
    for name, choice in part.journal.filters.items():
        is_new = name not in part.before.filters and choice.are_series
        if column is None and is_new and (pooled_too or not choice.chosen):
            column = part.table.positions[name]
    if column is None:
        yield part
        return
    for label, rows, journal in groups(part.table, column, part.before):
        options = replace(part.options, where=(*part.options.where, (part.table.names[column], label)))
        group = _Part((*part.labels, label or "(blank)"), rows, options, journal)
        yield from _split(group, None, pooled_too=pooled_too)


def _columns(part: _Part, columns: list[str]) -> Iterator[Member]:
    if len(columns) < 2:
        yield part.member(" / ".join(part.labels or columns), part.options)
        return
    if part.options.column is None:
        part = _Part(part.labels, part.table, replace(part.options, column=columns[-1]), part.before)
    options, is_shared = part.options, False
    if not isinstance(part.layout, ReadError):
        timeline, _ = part.layout
        # A guess at times that are numbers could differ from column to column.
        if timeline.times.dtype.kind != "M" and timeline.row_names is None:
            options = replace(options, time=",".join(part.journal.choices["time"].chosen) or NONE)
        # Labels may split one column's values into series and not another's.
        unused = (c for c in timeline.table.candidates if c.name not in part.before.filters)
        is_shared = not any(map(names_series, unused))
    for column in columns:
        own = replace(options, column=column)
        if is_shared:
            yield part.member(" / ".join((*part.labels, column)), own, part.table.positions[column])
            continue
        for source in _split(_Part(part.labels, part.table, own, part.before), None, pooled_too=False):
            yield source.member(" / ".join((*source.labels, column)), source.options)


def _rows(across: Across, options: ReadOptions, journal: Journal) -> Iterator[Member]:
    if options.row is not None or options.column is not None:
        across.choose(options, journal)
    wanted = set(journal.choices.setdefault("row", Choice(())).chosen or across.offered)
    check_series(len(wanted))
    for row, name in enumerate(across.names):
        if name in wanted:
            own, record = replace(options, row=name), journal.fork()
            record.choices["row"] = Choice(across.offered, (name,))
            table = select(across.turned(row, record), own, record)
            yield _Part((), table, own, record).member(name, own)
