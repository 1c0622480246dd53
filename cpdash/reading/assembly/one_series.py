"""The one series that the options pick, with what else its table offers."""

from cpdash.reading.assembly.controls import offer_controls, with_controls
from cpdash.reading.assembly.drivers import spare_columns
from cpdash.reading.assembly.other_series import OtherSeries, place_of
from cpdash.reading.assembly.outline import lay_out, read_series, select, with_named_drivers
from cpdash.reading.journal import Journal
from cpdash.reading.options import ReadOptions
from cpdash.reading.tables import Across, Table
from cpdash.series import Series

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 8, 30


def assemble(found: Table | Across, options: ReadOptions, journal: Journal) -> Series:
    table = found.choose(options, journal) if isinstance(found, Across) else found
    _preview(table, journal)
    if not isinstance(found, Across):
        found = table = with_named_drivers(table, options, journal)
    timeline, value = lay_out(select(table, options, journal), options, journal)
    others = OtherSeries(found, options, journal)
    near = others.beside(place_of(timeline, value, journal), journal.measures)
    offer_controls(near, (), journal)
    series = read_series(timeline, value, options, journal, spare_columns(timeline, options, journal))
    if options.controls:
        series = with_controls(series, options.controls, near, others)
        journal.notes, journal.warnings = list(series.notes), list(series.warnings)
        offer_controls(near, tuple(series.controls), journal)
    return series


def _preview(table: Table, journal: Journal) -> None:
    top = table.take(slice(_PREVIEW_ROWS))
    journal.preview = {name: top.cells(i).to_pylist() for i, name in enumerate(top.names[:_PREVIEW_COLUMNS])}
    journal.preview_lines = top.lines.tolist()
