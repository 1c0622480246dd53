"""A paragraph on methods cites what was used, and its references are just those that it cites."""

import re

import numpy as np
import pytest

from cpcore.changes import Assumptions
from cpdash.answers.account import report as account_report
from cpdash.answers.account.study import study_of
from cpdash.answers.effect import export as effect_export
from cpdash.answers.effect.comparison import compare
from cpdash.answers.one_change import report as one_change_report
from cpdash.answers.one_change.run import analyse
from cpdash.answers.one_change.settings import Settings
from cpdash.answers.report import methods_section
from cpdash.citations import Source
from cpdash.series import Series

N = 40


def series(values):
    return Series(np.asarray(values, float), np.arange(1.0, N + 1), "x", "")


def cited(paragraph):
    """The first authors in the list, which has an entry for each year in the text."""
    entries = re.findall(r'class="reference">(\w+),.*?\((\d{4})\)', methods_section(paragraph))
    assert sorted(year for _, year in entries) == sorted(re.findall(r", (\d{4})[;)]", paragraph))
    return " ".join(author for author, _ in entries)


@pytest.mark.parametrize("source", Source)
def test_a_citation_matches_its_reference(source):
    assert source.in_full.startswith(source.in_text.split()[0].rstrip(","))
    assert f"({source.in_text[-4:]})" in source.in_full


@pytest.mark.parametrize(
    ("model", "authors"),
    [("mean", "Bühlmann Fearnhead"), ("anscombe", "Anscombe Bühlmann Fearnhead")],
)
def test_one_change(model, authors, rng):
    assert cited(one_change_report.methods(analyse(series(rng.poisson(20, N)), Settings(model)))) == authors


@pytest.mark.parametrize(
    ("assumptions", "authors"),
    [
        (Assumptions(), "Bühlmann Fearnhead Schwarz"),
        (Assumptions(memory=False, outliers=False), "Fearnhead Schwarz"),
        (Assumptions(season=4, memory=False), "Fearnhead Harvey Schwarz"),
    ],
)
def test_an_account(assumptions, authors, rng):
    study = study_of(series(rng.normal(size=N) + 8 * (np.arange(N) >= 22)), assumptions)
    assert cited(account_report.methods(study)) == authors


def test_an_effect(rng):
    found = compare(series(rng.normal(size=N)), 30, N, Assumptions())
    assert cited(effect_export.methods(found)) == "Brodersen Harvey"
