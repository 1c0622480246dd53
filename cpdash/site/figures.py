"""A page for each of the chapter's figures, at its default settings."""

from cpdash.charts.draw import specification
from cpdash.lessons.packing import Pool
from cpdash.site.templating import File, Outline, figure_file, page


def figure_page(outline: Outline, number: int) -> File:
    figure, pool = outline.figures[number], Pool()
    numbers = figure.run()
    charts = [
        (specification(panel, columns=figure.columns), panel.description) for panel in figure.panels(numbers)
    ]
    data = {"kind": "figure", "pictures": pool.pack([pool.frame(charts)]), "columns": figure.columns}
    claims = [claim.row() for claim in figure.claims(numbers)]
    return figure_file(number), page("figure.html", outline, number=number, claims=claims, data=data)
