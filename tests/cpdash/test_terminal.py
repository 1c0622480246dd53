import io
import json
import os
import stat
import sys
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

import pytest

from cpcore.engine import report
from cpdash.cli import main, shared
from cpdash.terminal import claim_outputs, safe_streams

NILE = files("cpdash.examples") / "nile.csv"
NAME = "fl\x1b[2Jow\x9b\x7f\u202e"
FULL = Path("/dev/full")
needs_full_device = pytest.mark.skipif(not FULL.exists(), reason="no device that is always full")


def refusal(capsys, *words):
    with pytest.raises(SystemExit, match="2"):
        main(list(map(str, words)))
    return capsys.readouterr().err


def test_control_codes_are_spelled_out_in_every_output(tmp_path, capsys):
    file = tmp_path / "a.csv"
    file.write_text(NILE.read_text().replace("flow", NAME, 1), encoding="utf-8")
    main(["detect", str(file)])
    text = capsys.readouterr().out
    main(["detect", str(file), "--json"])
    as_json = capsys.readouterr().out
    for printed in (text, as_json, refusal(capsys, "read", NAME), refusal(capsys, "read", file, f"--{NAME}")):
        assert printed.replace("\n", "").isprintable()
        assert r"fl\u001b[2Jow\u009b" in printed
    assert NAME in json.loads(as_json)["column"]


def test_standard_error_is_utf8_whatever_the_locale(monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(written := io.BytesIO(), encoding="ascii"))
    with pytest.raises(SystemExit):
        main(["read", str(NILE), "--column", "流量"])
    assert "“流量”" in written.getvalue().decode()


@needs_full_device
def test_a_failed_write_names_its_target_and_cause(capsys, monkeypatch):
    assert "write /dev/full: No space left" in refusal(capsys, "detect", NILE, "--profile", FULL)
    with FULL.open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert "write to standard output: No space left" in refusal(capsys, "read", NILE)


@pytest.mark.parametrize("earlier", [{}, {"r.html": "last week's"}])
def test_a_write_that_fails_halfway_leaves_the_folder_as_it_was(tmp_path, earlier):
    resource = pytest.importorskip("resource")
    for name, text in earlier.items():
        (tmp_path / name).write_text(text)
    write = claim_outputs(tmp_path / "r.html")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 24, limits[1]))
    try:
        with pytest.raises(OSError, match=r"r\.html"):
            write(tmp_path / "r.html", "x" * (1 << 25))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == earlier


@pytest.fixture
def data(tmp_path):
    (path := tmp_path / "in.csv").write_bytes(NILE.read_bytes())
    yield path
    assert path.read_bytes() == NILE.read_bytes()


@contextmanager
def redirected(descriptor, path, mode):
    """As the shell does it."""
    saved = os.dup(descriptor)
    with path.open(mode) as file:
        os.dup2(file.fileno(), descriptor)
    try:
        yield
    finally:
        os.dup2(saved, descriptor)
        os.close(saved)


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize(("command", "flag"), [("changes", "--fit"), ("detect", "--report")])
def test_no_name_of_the_input_is_an_output(data, capsys, link, command, flag):
    link(alias := data.with_name("alias"), data)
    assert "alias is the data file itself" in refusal(capsys, command, data, flag, alias)
    with redirected(0, data, "r"):
        assert "alias is the data file itself" in refusal(capsys, command, "-", flag, alias)


def test_standard_output_lands_on_neither_the_input_nor_an_output(data, capsys):
    with redirected(1, data, "a"):
        assert "goes to the data file itself" in refusal(capsys, "read", data)
    with redirected(1, out := data.with_name("out"), "w"):
        assert "where standard output goes" in refusal(capsys, "changes", data, "--fit", out)


def test_two_outputs_are_not_one_file(tmp_path, capsys):
    (alias := tmp_path / "alias").symlink_to(out := tmp_path / "out")
    for other in (out, alias):
        assert "another output" in refusal(capsys, "changes", NILE, "--report", out, "--fit", other)
    assert not out.exists()
    (tmp_path / "figure-01.csv").symlink_to(tmp_path / "figure-02.csv")
    assert "another output" in refusal(capsys, "figures", tmp_path)


@pytest.mark.parametrize(("name", "cause"), [("absent/r.html", "folder doesn't exist"), (".", "directory")])
def test_a_hopeless_output_is_refused_before_the_data_are_read(tmp_path, capsys, name, cause):
    assert cause in refusal(capsys, "changes", "no such data", "--report", tmp_path / name)


def test_a_replaced_file_keeps_its_permissions_and_the_links_to_it(tmp_path):
    (real := tmp_path / "real").write_text("old")
    real.chmod(0o640)
    (link := tmp_path / "link").symlink_to(real)
    claim_outputs(link)(link, "new")
    assert (link.is_symlink(), real.read_text(), stat.S_IMODE(real.stat().st_mode)) == (True, "new", 0o640)
    real.chmod(0o440)
    if not os.access(real, os.W_OK):  # root may write to anything
        with pytest.raises(PermissionError):
            claim_outputs(link)


@needs_full_device
def test_devices_are_written_in_place_and_may_be_shared(tmp_path):
    stdout, null = Path("/dev/stdout"), Path(os.devnull)
    with redirected(1, tmp_path / "out", "w"):
        write = claim_outputs(stdout, null, null)
        os.write(1, b"a")
        write(stdout, "b")
        write(null, "nothing")
        os.write(1, b"c")
    assert (tmp_path / "out").read_text() == "abc"
    assert null.is_char_device()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_is_not_utf8_gets_its_report(tmp_path):
    file = tmp_path / os.fsdecode(b"d\xe9bit.csv")
    file.write_bytes(NILE.read_bytes())
    main(["detect", str(file), "--report", str(tmp_path / "r.html")])
    assert "d?bit.csv" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such error")
def test_a_closed_pipe_costs_none_of_the_files(tmp_path, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", closed)
        with safe_streams():
            write = claim_outputs(pipe := Path(f"/dev/fd/{writer}"), tmp_path / "r.html")
            write(pipe, "the fit")
            print("a note", file=sys.stderr)
            write(tmp_path / "r.html", "the report")
    assert (tmp_path / "r.html").read_text() == "the report"


@pytest.mark.parametrize(("is_terminal", "shown"), [(True, ["Working: 50%"]), (False, [])])
def test_progress_is_one_line_of_a_terminal_and_none_of_a_log(monkeypatch, is_terminal, shown):
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    monkeypatch.setattr(stream, "isatty", lambda: is_terminal)
    monkeypatch.setattr(shared, "STATUS_SECONDS", -1)
    with safe_streams(), shared.progress_shown():
        report(0.5)
    assert [text.strip(" ") for text in stream.getvalue().split("\r") if text.strip(" ")] == shown
