"""The examples and links in the docs work as written."""

import doctest
import pkgutil
import re
import shlex
import shutil
from contextlib import suppress
from urllib.parse import parse_qsl, urlsplit

import pytest

import cpcore
from cpcore.models import MODELS
from cpdash.answers.one_change.run import analyse
from cpdash.answers.one_change.settings import Settings
from cpdash.answers.one_change.verdict import judge
from cpdash.cli import main
from cpdash.launch import app_script
from cpdash.series import Series
from tests.lessons import ONE_PROCESS
from tests.pages import open_page

ROOT = app_script().parent
DOCS = {
    path: path.read_text(encoding="utf-8") for path in sorted([ROOT / "README.md", *ROOT.glob("docs/*.md")])
}
APP_LINKS = sorted({link for text in DOCS.values() for link in re.findall(r"\((http://127[^)]*)\)", text)})


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """A scan's other processes take as long to start as the example does to run. test_scan.py uses them."""
    monkeypatch.setattr("cpdash.answers.scan.pool.WORKERS", 1)


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", DOCS[ROOT / name], re.DOTALL)


@pytest.mark.parametrize(
    "name", [path.relative_to(ROOT) for path in DOCS if "```pycon" in DOCS[path]], ids=str
)
def test_python_sessions(name):
    result = doctest.testfile(str(ROOT / name), module_relative=False, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0


@pytest.mark.parametrize(
    "session",
    "".join(blocks("docs/library.md", "console") + blocks("docs/marks.md", "console")).split("$ cpdash ")[1:],
)
def test_commands(session, tmp_path, monkeypatch, capsys):
    command, _, shown = session.partition("\n")
    shutil.copytree(ROOT / "cpdash" / "examples", tmp_path / "cpdash" / "examples")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "marks.csv").write_text(blocks("docs/marks.md", "csv")[0], encoding="utf-8")
    main(shlex.split(command))
    assert shown.strip() in capsys.readouterr().out


def test_the_added_model_works_throughout(monkeypatch, rng):
    names = {}
    exec(blocks("docs/architecture.md", "python")[0], names)
    monkeypatch.setitem(MODELS, "exponential", names["EXPONENTIAL"])
    x = cpcore.simulate_series(200, "exponential", size=4)[0]
    assert (
        "The waiting time of wait rose"
        in judge(analyse(Series(x, x.cumsum(), "wait", ""), Settings("exponential"))).headline
    )
    assert open_page("simulate", model="waiting time").selectbox("model").value == "exponential"


@ONE_PROCESS
@pytest.mark.parametrize("link", [link for link in APP_LINKS if "figures" not in link])
def test_a_link_sets_the_controls_it_names(link):
    parts = urlsplit(link)
    query = dict(parse_qsl(parts.query))
    app = open_page(parts.path[1:] or "analyse", **query)
    assert [
        key for key in query if app.session_state[key] == app.session_state["defaults"].get(key, "nile")
    ] == []


def test_each_function_that_the_methods_name_exists():
    names = set(re.findall(r"`([a-z_]+(?:\.\w+)+)`", DOCS[ROOT / "docs/methods.md"]))
    names.remove("module.function")

    def exists(name):
        for package in ("", "cpcore.", "cpcore.changes.", "cpcore.effects."):
            with suppress(ImportError, AttributeError):
                return bool(pkgutil.resolve_name(package + name))
        return False

    assert len(names) > 100
    assert [name for name in names if not exists(name)] == []


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_links_between_pages(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", DOCS[path]):
        file = (path.parent / target).resolve() if target else path
        assert file.exists(), target
        headings = re.findall(r"^#+ (.*)", DOCS.get(file, ""), re.MULTILINE)
        assert anchor in [
            "",
            *(re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings),
        ]
