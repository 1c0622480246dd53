from cpdash.ui import analysis_controls, analysis_view, controls
from cpdash.ui.shell import ensure_shell
from cpdash.ui.source import explain_reading, pick_source

ensure_shell()
controls.begin("Did it change, when, and by how much?")

source = pick_source()
settings = analysis_controls.choose(source)

if analysis := analysis_view.run(source, settings):
    analysis_view.verdict(analysis)
    analysis_view.adjustments(source, settings)
    analysis_view.charts(analysis)
    analysis_view.checks(analysis)
    analysis_view.downloads(analysis, source)
explain_reading(source)
