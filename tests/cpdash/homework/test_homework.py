"""The command, the page, and the key against the product itself."""

import csv
import html
import io
import itertools
import re
import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cpdash.homework import bundle
from cpdash.homework.key import key_csv, key_html, picture
from cpdash.homework.marking import answer
from cpdash.homework.series import Truth, draw_task
from cpdash.homework.topics import TOPICS
from tests.commands import printed, refusal
from tests.pages import checked, control, open_page, text_of

SEED = "a seed for the tests"
RECIPE = bundle.Recipe(SEED, tuple(TOPICS))
pytestmark = pytest.mark.xdist_group("homework")


def contents(folder):
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*.*")}


def key_rows(files):
    return list(csv.DictReader(io.StringIO(files["key.csv"].decode("utf-8-sig"))))


def numbers(text):
    return [float(each) for each in re.findall(r"-?\d+(?:\.\d+)?", text.replace("−", "-").replace("95%", ""))]


def students_tasks():
    return (draw_task(f"Student {number}", SEED, RECIPE.topics) for number in itertools.count(1))


@cache
def answer_to_a_step(size):
    """Of exactly `size`, after 100 values."""
    halves = np.random.default_rng(0).standard_normal((2, 100))
    noise = np.ravel(halves - halves.mean(axis=1, keepdims=True))
    text = "".join(f"{value:.2f}\n" for value in noise + np.repeat([0, size], 100))
    return answer(replace(next(students_tasks()), csv=text.encode()))


@pytest.fixture(scope="module")
def files():
    """For the first student of each topic with a change, and the first without."""
    students = [
        next(t.brief.student for t in students_tasks() if (t.truth.topic, bool(t.truth.tau)) == kind)
        for kind in itertools.product(TOPICS, (True, False))
    ]
    return bundle.make_homework(students, RECIPE).files


def test_the_analyse_page_gives_the_keys_numbers(files):
    app = open_page("analyse").segmented_control("source_kind").set_value("Upload").run()
    parts = files["key.html"].decode().split("<section>")[1:]
    sections = [html.unescape(re.sub(r"<[^>]*>", "", part)) for part in parts]
    for row, section in zip(key_rows(files), sections, strict=True):
        app.file_uploader("upload").set_value(
            (row["file"], files[f"students/{row['file']}"], "text/csv")
        ).run()
        page = text_of(checked(control(app, "View").set_value("One change").run()))
        assert row["verdict"] in page
        assert row["verdict"] in section
        for shown in app.table[0].value.to_dict("records"):
            test = shown["Test"].lower()
            assert shown["Change?"] == row[f"{test}_change"]
            for heading, column, error in [
                ("Best split", "tau", 0),
                ("Statistic", "statistic", 0.00005),
                ("Threshold", "threshold", 0.005),
                ("p-value", "p_value", 0.05 * float(row[f"{test}_p_value"])),
            ]:
                assert numbers(shown[heading])[0] == pytest.approx(float(row[f"{test}_{column}"]), abs=error)
                assert shown[heading] in section
        for pattern, columns in [
            (r"When: .*?\)", ["when_from", "when_to"]),
            (r"How much: .*?\)", ["size", "size_low", "size_high"]),
            (r"less than about \S+", ["could_miss"]),
        ]:
            sentence = "".join(re.findall(pattern, page))
            assert numbers(sentence) == pytest.approx([float(row[c]) for c in columns if row[c]], abs=0.05)
            assert sentence in section
    labels = ("What may change", "Significance level", "Minimum segment", "Test for the verdict", "Seed")
    assert [control(app, label).value for label in labels] == ["mean", 0.05, None, "Robust", 0]


def test_the_power_lesson_gives_the_keys_power_for_the_sheets_change(files):
    row = key_rows(files)[0]
    sheet = files[f"students/{row['file'].replace('.csv', '.html')}"].decode()
    sd, change = (float(re.search(rf"{words} of ([\d.]*\d)", sheet)[1]) for words in (r"\(SD\)", "a change"))
    assert change / sd == pytest.approx(float(row["size_in_sds"]))
    for location in re.findall(r"Power at (\d+)%", sheet):
        app = open_page("power", view="By size", n="200", size=row["size_in_sds"], location=location)
        shown = re.search(r"is detected \*\*([\d.]+)%", text_of(app))[1]
        assert float(shown) == pytest.approx(100 * float(row[f"power_at_{location}"]), abs=0.5)


@pytest.mark.parametrize(
    ("step", "tau", "size", "outcome", "difference"),
    [
        (3, 100, 3.0, "Found", ""),
        (0, None, 0.0, "None to find", ""),
        (0, 100, 3.0, "Missed", "it misses a real change"),
        (3, None, 0.0, "False alarm", "it raises a false alarm"),
        (3, 60, 3.0, "Found", "its interval for the place misses the true place"),
        (3, 100, 1.0, "Found", "its interval for the size misses the true size"),
    ],
)
def test_the_key_says_where_a_correct_analysis_differs_from_the_truth(step, tau, size, outcome, difference):
    found = answer_to_a_step(step)
    marked = [replace(found, task=replace(found.task, truth=Truth("plain", 0.0, tau, size, None)))]
    (row,) = key_rows({"key.csv": key_csv(marked)})
    assert (row["outcome"], row["differs_from_truth"]) == (outcome, difference)
    said = re.findall(r"differs from the truth here: (.*?)\.<", key_html(marked, SEED, ["plain"]))
    assert said == [difference] * bool(difference)


def test_the_picture_draws_the_truth():
    task = next(task for task in students_tasks() if task.truth.tau)
    drawn = picture(answer(task)).traces[-1]
    assert (drawn.name, drawn.x[1]) == ("True mean", task.truth.tau + 0.5)
    assert (drawn.y[0], drawn.y[-1] - drawn.y[0]) == pytest.approx((task.truth.level, task.truth.size))


def test_the_key_and_the_summary_name_a_topic_that_nobody_has(files):
    made = bundle.make_homework(["Student 1"], RECIPE)
    (row,) = key_rows(made.files)
    for text in (made.summary, made.files["key.html"].decode()):
        missing = re.findall("“(.*?)”", re.search(r"no student has (.*?)\.", text)[1])
        assert missing == [topic.title for name, topic in TOPICS.items() if name != row["topic"]]
    assert b"no student has" not in files["key.html"]


def test_a_rerun_keeps_the_seed_and_alters_nobody_elses_files(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("cpdash.cli.homework.new_seed", iter([SEED, "another"]).__next__)
    roster, folder = tmp_path / "roster.csv", tmp_path / "set"
    roster.write_text("Name\nStays\nLeaves\n")
    assert SEED in printed(capsys, "homework", folder, "--students", roster, "--topics", "end,plain").out
    before = contents(folder)
    roster.write_text("Name\nJoins\nStays\n")
    assert "leaves.csv" in printed(capsys, "homework", folder, "--students", roster).err
    after = contents(folder)
    assert {name for name in after if after[name] == before.get(name)} == {
        *("key.json", "students/stays.csv", "students/stays.html")
    }
    assert after.keys() - before.keys() == {"students/joins.csv", "students/joins.html"}
    assert key_rows(after)[1] == key_rows(before)[0]
    for other in (["--seed", "2"], ["--topics", "plain"]):
        assert "may have been handed out" in refusal(capsys, "homework", folder, "--students", 2, *other)
    assert contents(folder) == after
    (folder / "key.json").unlink()
    assert "missing or damaged" in refusal(capsys, "homework", folder, "--students", 2)


def test_there_is_no_default_seed_and_a_short_one_is_warned_of(tmp_path, capsys):
    for name in "ab":
        assert printed(capsys, "homework", tmp_path / name, "--students", 1).err == ""
    assert len({bundle.earlier_recipe(tmp_path / name).seed for name in "ab"}) == 2
    assert "who guesses it" in printed(capsys, "homework", tmp_path / "c", "--students", 1, "--seed", 7).err


def test_names_stay_text_and_inside_the_folder(tmp_path, capsys):
    names = ["../../out", "=1+1", "</script><b>bold"]
    (roster := tmp_path / "roster.csv").write_text("\n".join(names))
    printed(capsys, "homework", tmp_path / "a/set", "--students", roster, "--seed", SEED)
    written = contents(tmp_path / "a/set")
    assert len(contents(tmp_path)) == len(written) + 1
    assert [row["student"] for row in key_rows(written)] == [names[0], "'=1+1", names[2]]
    assert [name for name, content in written.items() if b"<b>bold" in content] == ["key.csv"]
    assert {name for name, content in written.items() if SEED.encode() in content} == {"key.html", "key.json"}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--students", "0"], "from 1 to 1,000"),
        (["--students", "2.5"], "a whole number or a roster"),
        (["--students", "2", "--topics", "plain,trend"], "no topic “trend”"),
        (["--students", "2", "--topics", ""], "at least one topic"),
        (["--students", "2", "--seed", " "], "The seed must be"),
        (["--students", "2", "--column", "Name"], "is for a roster"),
    ],
)
def test_bad_flags_are_refused_before_a_folder_is_made(tmp_path, capsys, flags, cause):
    assert cause in refusal(capsys, "homework", tmp_path / "set", *flags)
    assert not any(tmp_path.iterdir())


def test_a_folder_of_other_work_is_refused(tmp_path, capsys):
    (tmp_path / "key.csv").write_bytes(b"mine")
    assert "holds other work" in refusal(capsys, "homework", tmp_path, "--students", 1)
    assert contents(tmp_path) == {"key.csv": b"mine"}


def test_the_pages_download_is_the_commands_folder(tmp_path, capsys):
    app = open_page("homework")
    assert app.text_input("homework_seed").value != open_page("homework").text_input("homework_seed").value
    app.number_input("homework_size").set_value(2)
    app.text_input("homework_seed").set_value(SEED)
    checked(app.button("make").click().run(), charts=False)
    assert len(app.get("download_button")) == 1
    printed(capsys, "homework", tmp_path, "--students", 2, "--seed", SEED)
    with zipfile.ZipFile(io.BytesIO(app.session_state["homework_made"][-1])) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == contents(tmp_path)
    assert not app.number_input("homework_size").set_value(3).run().get("download_button")


def test_the_page_explains_a_bad_roster_and_its_names_stay_text():
    app = open_page("homework").segmented_control("homework_source").set_value("Upload a roster").run()
    app.file_uploader("homework_roster").set_value(("r.csv", b"![x](x.png)\n" * 2, "text/csv")).run()
    assert "`![x](x.png)` twice" in checked(app, charts=False).error[0].value
    assert app.button("make").disabled
