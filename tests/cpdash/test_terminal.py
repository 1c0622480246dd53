import io
import json
import os
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from cpdash.cli import main
from cpdash.terminal import write_file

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


def test_a_write_that_fails_halfway_leaves_no_file(tmp_path):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 24, limits[1]))
    try:
        with pytest.raises(OSError, match=r"r\.html"):
            write_file(tmp_path / "r.html", "x" * (1 << 25))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_is_not_utf8_gets_its_report(tmp_path):
    file = tmp_path / os.fsdecode(b"d\xe9bit.csv")
    file.write_bytes(NILE.read_bytes())
    main(["detect", str(file), "--report", str(tmp_path / "r.html")])
    assert "d?bit.csv" in (tmp_path / "r.html").read_text(encoding="utf-8")
