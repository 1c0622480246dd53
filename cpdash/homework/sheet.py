"""A student's sheet of questions, on one printed page. It is given the brief, and never sees the truth."""

from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.formatting import level
from cpdash.homework.marking import LOCATIONS, SETTINGS
from cpdash.homework.series import Brief
from cpdash.homework.topics import LENGTH

# Short enough for US Letter too, so the paper is left to the printer.
_STYLE = """<style>
@page { size: auto; }
ol, ul { padding-left: 1.4rem; } ol li { margin-top: .6rem; break-inside: avoid; } li p { margin: 0; }
.blanks { display: flex; flex-wrap: wrap; column-gap: 1rem; color: #55616e; font-size: .9em; }
.blanks span { flex: 1 1 9rem; padding-top: 1.3em; border-bottom: 1px solid #8793a0; }
@media print { body { font-size: 10pt; line-height: 1.35; } h1 { margin: 0; font-size: 15pt; } }
</style>"""
_STEPS = (
    "In cpdash, open “Analyse a series”, choose “Upload”, and give it your file as it is.",
    "Choose the view “One change”, and leave every setting alone. “What may change” is “level”, and the "
    f"range is the whole series. Under “More”, the significance level is {level(SETTINGS.alpha)}, the "
    f"minimum segment is automatic, the test is “Robust” and the seed is {SETTINGS.seed}.",
    "Read any warnings, but press none of their buttons until you have answered question 4.",
)
_TESTS = ("Robust", "Textbook")
_FREE_LINE = ("\N{NO-BREAK SPACE}",)


def _question(title: str, text: str, *lines: tuple[str, ...]) -> str:
    """Each of `lines` is a row of labelled blanks."""
    blanks = (f'<div class="blanks">{"".join(tag("span", label) for label in line)}</div>' for line in lines)
    return f"<li><p>{tag('b', title)} {tag('span', text)}</p>{''.join(blanks)}</li>"


def _questions(brief: Brief) -> list[str]:
    middle, late = LOCATIONS
    return [
        _question(
            "Is there a change?",
            "Give each test's answer, from the table under “Can you trust it?”.",
            *((f"{test} test, yes or no:", "p-value:") for test in _TESTS),
        ),
        _question(
            "At what threshold?",
            "Give each test's statistic and threshold. Why are both thresholds above 3.84, which is the "
            f"{level(SETTINGS.alpha)} point of χ² with one degree of freedom?",
            *((f"{test} statistic:", "Threshold:") for test in _TESTS),
            _FREE_LINE,
        ),
        _question(
            "Where?",
            "Give the robust test's best split. If the page has a sentence that starts “When”, give its "
            "interval; if not, write “none”.",
            ("Best split, between:", "95% interval, between:"),
        ),
        _question(
            "How large?",
            "If the page has a sentence that starts “How much”, give its estimate and interval. If it says "
            "instead what size of change could well have been missed, give that. Write “none” for the rest.",
            ("Size:", "95% interval:", "Could be missed:"),
        ),
        _question(
            "With what power?",
            f"Suppose that a change of {brief.size_of_interest * brief.noise_sd:g} would matter. Open the "
            "lesson “Power”, then “Explore”, then “By size”. Set the length and the size, in SDs, for such a "
            f"change in your series, at a significance level of {level(SETTINGS.alpha)}. How often is it "
            f"detected with Location at {middle}%, and at {late}%?",
            ("Size in SDs:", f"Power at {middle}%:", f"Power at {late}%:"),
        ),
        _question(
            "What do you conclude?",
            "Say which test you trust for your series, and why. Say whether the power in question 5, which "
            "assumes independent Gaussian noise, applies to it, and how your conclusion could be wrong.",
            *[_FREE_LINE] * 3,
        ),
    ]


def sheet_html(brief: Brief) -> str:
    parts = [
        _STYLE,
        tag(
            "p",
            f"Your file, {brief.data_file}, holds {LENGTH} measurements in order. Their mean may have "
            f"changed once, or not at all. Any outlier aside, the noise has a standard deviation (SD) of "
            f"{brief.noise_sd}. Everyone's series is different.",
        ),
        f"<ul>{''.join(tag('li', step) for step in _STEPS)}</ul>",
        f"<ol>{''.join(_questions(brief))}</ol>",
    ]
    return html.document(f"Change-point homework: {brief.student}", parts, printable=True, charts=False)
