"""From templates, Markdown and frames to the site's files."""

import base64
import gzip
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup
from math_core import LatexToMathML
from mdit_py_plugins.dollarmath import dollarmath_plugin

from cpdash.charts.draw import CONFIG
from cpdash.figures import CREDIT
from cpdash.figures.spec import Figure
from cpdash.lessons import course
from cpdash.lessons.spec import Lesson
from cpdash.lessons.stage import GHOST
from cpdash.lessons.titles import TITLES

File = tuple[str, str]
"""A path inside the site, and the text."""


@dataclass(frozen=True)
class Outline:
    """What the site holds, and so what its pages may link to."""

    lessons: Sequence[Lesson]
    figures: Mapping[int, Figure]


def stop_page(lesson: Lesson, stop: int | str = 1) -> str:
    """The file of a step or of the takeaway. A game has only one."""
    return f"{lesson.name}-{stop}.html" if lesson.steps else f"{lesson.name}.html"


def figure_file(number: int) -> str:
    return f"figure-{number:02}.html"


def _mathml(latex: str, options: dict[str, Any]) -> str:
    return LatexToMathML().convert_with_local_state(latex, displaystyle=options["display_mode"])


_markdown = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=_mathml)


def markdown(text: str) -> Markup:
    return Markup(_markdown.render(text))


_templates = Environment(
    loader=PackageLoader("cpdash.site"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {"markdown": markdown, "inline": lambda text: Markup(_markdown.renderInline(text))}
_templates.globals |= {"stop_page": stop_page, "figure_file": figure_file, "course": course}
_templates.globals |= {"TITLES": TITLES, "CONFIG": CONFIG, "CREDIT": CREDIT, "GHOST": GHOST}


def page(template: str, outline: Outline, **parts: object) -> str:
    return _templates.get_template(template).render(lessons=outline.lessons, figures=outline.figures, **parts)


def frames_file(name: str, frames: object) -> File:
    """A script, since a page in a folder may load nothing else. Zipped, since no server will do that."""
    zipped = gzip.compress(json.dumps(frames, separators=(",", ":")).encode(), mtime=0)
    return f"frames/{name}.js", f'cpdashFrames("{base64.b64encode(zipped).decode()}");\n'
