"""The course as plain files, which need no server and no network.

Python draws every picture and writes every sentence. The browser only picks among them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.resources import files

from plotly.offline import get_plotlyjs

from cpdash.charts.palette import INK_STYLE
from cpdash.figures.spec import Figure
from cpdash.lessons.spec import Lesson
from cpdash.site.figures import figure_page
from cpdash.site.game import game_files
from cpdash.site.steps import step_files
from cpdash.site.templating import File, Outline, page, stop_page

_APP, _OWN = files("cpdash.ui") / "assets", files("cpdash.site") / "assets"
# Has Chromium compile Plotly in one pass, in the background. A page's first chart comes a quarter sooner.
_COMPILE_AT_ONCE = "//# allFunctionsCalledOnLoad\n"


def _script() -> str:
    """One classic script, since a browser will not load a module from a folder."""
    parts = [
        *(_APP / f"{name}.js" for name in ("live", "focus", "scrolling")),
        *(_OWN / f"{name}.js" for name in ("charts", "step", "game", "main")),
    ]
    source = "\n".join(part.read_text("utf-8") for part in parts).replace("export default ", "")
    return f'(() => {{\n"use strict";\n{source}}})();\n'


def _files(outline: Outline, say: Callable[[str], None]) -> Iterator[File]:
    yield "plotly.min.js", _COMPILE_AT_ONCE + get_plotlyjs()
    yield "course.js", _script()
    yield "course.css", (_OWN / "course.css").read_text("utf-8") + INK_STYLE
    yield "index.html", page("index.html", outline)
    for place, lesson in enumerate(outline.lessons, start=1):
        say(f"Lesson {place} of {len(outline.lessons)}: {lesson.question}")
        if lesson.steps:
            yield from step_files(outline, lesson)
            yield stop_page(lesson, "takeaway"), page("takeaway.html", outline, lesson=lesson)
        else:
            yield from game_files(outline, lesson)
    for number, figure in outline.figures.items():
        say(f"Figure {number}: {figure.title}")
        yield figure_page(outline, number)


def build(
    lessons: Sequence[Lesson], figures: Mapping[int, Figure], say: Callable[[str], None]
) -> dict[str, bytes]:
    """Each file's contents, by its path. The way in is index.html."""
    return {name: text.encode() for name, text in _files(Outline(lessons, figures), say)}
