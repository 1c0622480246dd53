"""The students' series: true to the key, of like difficulty, and giving nothing away."""

import hashlib

import numpy as np
import pytest
from scipy import stats

import cpcore
from cpdash.homework.series import draw_task
from cpdash.homework.sheet import sheet_html
from cpdash.homework.topics import POWER, TOPICS, chosen_topics

SEED = "a seed for the tests"


def tasks(topic, number):
    return [draw_task(f"{topic} {index}", SEED, [topic]) for index in range(number)]


def values(task):
    return np.array([float(row.partition(b",")[2]) for row in task.csv.split()[1:]])


@pytest.mark.parametrize("topic", TOPICS)
def test_the_data_less_the_stated_truth_are_the_stated_noise(topic):
    drawn, rows, across_change = tasks(topic, 300), [], []
    for task in drawn:
        truth = task.truth
        mean = [truth.level + truth.size * (number > (truth.tau or 0)) for number in range(1, 201)]
        noise = (values(task) - mean) / task.brief.noise_sd
        assert list(np.flatnonzero(abs(noise) > 7) + 1) == ([truth.outlier] if topic == "outlier" else [])
        rows.append(noise[3:-3])
        if truth.tau:
            across_change.append(np.sign(truth.size) * noise[truth.tau - 1 : truth.tau + 1])
    noise = np.array(rows)
    memory = np.mean(noise[:, 1:] * noise[:, :-1])
    assert (noise.mean(), noise.std(), memory) == pytest.approx(
        (0, 1, 0.5 * (topic == "correlated")), abs=0.03
    )
    assert np.mean(across_change, axis=0) == pytest.approx([0, 0], abs=0.28)  # τ is not out by one
    assert stats.binomtest(len(across_change), len(drawn), 2 / 3).pvalue > 0.001


@pytest.mark.parametrize("topic", TOPICS)
def test_each_topic_has_the_stated_power(topic, few_replicates):
    found = [
        cpcore.detect(values(task), robust=True).detected for task in tasks(topic, 120) if task.truth.tau
    ]
    assert stats.binomtest(sum(found), len(found), POWER).pvalue > 0.001


def test_nothing_but_the_values_depends_on_the_truth():
    for student in map(str, range(20)):
        drawn = [draw_task(student, SEED, [topic]) for topic in TOPICS]
        assert len({task.truth for task in drawn}) == len(TOPICS)
        assert len({(sheet_html(task.brief), task.brief.data_file) for task in drawn}) == 1
        assert {(len(task.csv), task.csv.split()[0]) for task in drawn} == {(1910, b"observation,value")}


def test_a_series_depends_on_the_seed_and_the_name_but_not_on_spelling_or_order():
    def csv(student, seed=SEED, topics=("plain", "end")):
        return draw_task(student, seed, chosen_topics(topics)).csv

    assert csv("Student 1") == csv("STUDENT  1", topics=("End", " plain", "end"))
    assert len({csv("Student 1"), csv("Student 2"), csv("Student 1", seed="another")}) == 3


def test_two_homeworks_with_one_seed_share_no_noise():
    drawn = [draw_task("Student 1", SEED, [topic]) for topic in ("plain", "end")]
    assert stats.pearsonr(*(values(task) - task.truth.means for task in drawn)).pvalue > 0.001


def test_a_seed_that_a_teacher_has_kept_goes_on_giving_the_same_series():
    everyone = b"".join(draw_task(str(number), SEED, list(TOPICS)).csv for number in range(20))
    assert hashlib.sha256(everyone).hexdigest()[:16] == "c82184b6e30fd9d9"
