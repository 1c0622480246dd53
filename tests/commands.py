"""Runs the command line in this process."""

import html
import json
from importlib.resources import files

import pandas as pd
import pytest

from cpdash.cli import main


def example(name):
    return str(files("cpdash.examples") / f"{name}.csv")


def saved(path, first="2024-01-01", step="D", **columns):
    table = pd.DataFrame(columns)
    table.set_axis(pd.date_range(first, periods=len(table), freq=step, name="date")).to_csv(path)
    return str(path)


def printed(capsys, *words):
    main([str(word) for word in words])
    return capsys.readouterr()


def as_json(capsys, *words):
    return json.loads(printed(capsys, *words, "--json").out, parse_constant=pytest.fail)


def refusal(capsys, *words):
    with pytest.raises(SystemExit) as stopped:
        printed(capsys, *words)
    out, err = capsys.readouterr()
    assert (stopped.value.code, out, err.count("\n")) == (2, "", 1)
    return err


def run_reports_code(report):
    names = {}
    code = report.read_text(encoding="utf-8").rpartition("<pre>")[2].partition("</pre>")[0]
    exec(html.unescape(code), names)
    return names
