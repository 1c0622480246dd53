import pytest

from cpdash.text import chart_safe, csv_safe, markdown_safe


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("![a](b)", "`![a](b)`"),
        ("a `` b", "``` a `` b ```"),
        ("`", "`` ` ``"),
        ("a\n\n# b", "`a # b`"),
        (" ", ""),
    ],
)
def test_markdown_safe(text, expected):
    assert markdown_safe(text) == expected


def test_chart_safe():
    assert chart_safe('<a href="x">R&D</a> %{y}') == '&lt;a href="x"&gt;R&amp;D&lt;/a&gt; %&#123;y}'


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1"])
def test_csv_safe_disarms_formulas(text):
    assert csv_safe(text) == f"'{text}"


@pytest.mark.parametrize("text", ["flow", "-1.5e3", "1983-01", ""])
def test_csv_safe_leaves_the_rest(text):
    assert csv_safe(text) == text
