"""Keep a user's text (column, sheet and file names) from acting as Markdown, HTML or a formula."""

import html
import re

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_ACTIVE = re.compile(r"[][\\`*~<>&$|@{}]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.", re.IGNORECASE)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # one would spoil a chart saved as SVG
_TO_FULL_WIDTH = 0xFEE0


def inert(text: str) -> str:
    """`text` for a sentence that may go anywhere. What could act becomes its full-width twin: ＊ for *."""
    return _ACTIVE.sub(lambda found: chr(ord(found[0]) + _TO_FULL_WIDTH), text)


def markdown_safe(text: str) -> str:
    """`text` as a code span: backslashes alone don't stop Streamlit from making links."""
    one_line = " ".join(text.split())  # a blank line would end the span
    if not one_line:
        return ""
    fence = "`" * (1 + max(map(len, re.findall("`+", one_line)), default=0))
    padding = " " if "`" in one_line else ""
    return f"{fence}{padding}{one_line}{padding}{fence}"


def chart_safe(text: str) -> str:
    """`text` for a Plotly title, legend or hover template, which read tags and %{fields}."""
    return html.escape(_NOT_XML.sub(" ", text), quote=False).replace("%{", "%&#123;")


def csv_safe(text: str) -> str:
    """`text` for a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky and not _PLAIN_NUMBER.fullmatch(text) else text
