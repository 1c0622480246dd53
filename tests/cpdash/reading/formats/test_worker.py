import gzip
import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from cpdash.reading import Journal, Question, ReadError, read, read_all
from cpdash.reading.formats import run_capped, worker
from cpdash.reading.limits import MEGABYTE
from tests.cpdash.reading.builders import needs_memory_cap

LONG = gzip.compress(b"year,site,v\n2001,a,1\n2001,b,7\n2002,a,3\n2002,b,9\n")


def process_id(journal):
    return os.getpid()


def dawdle(journal):
    time.sleep(60)


def hoard(journal):
    return len(b"x" * (200 * MEGABYTE))


def fail(journal):
    raise KeyError("a bug")


def run(job, seconds=60):
    return run_capped(job, Journal(), 100 * MEGABYTE, seconds)


def test_one_other_process_serves_job_after_job_and_hides_no_bug():
    first = run(process_id)
    with pytest.raises(KeyError, match="a bug"):
        run(fail)
    assert run(process_id) == first != os.getpid()


@pytest.mark.parametrize(
    ("job", "seconds", "cost"),
    [(dawdle, 0.1, "seconds"), pytest.param(hoard, 60, "100 MB", marks=needs_memory_cap)],
)
def test_a_job_past_its_allowance_is_refused_and_the_next_is_served(job, seconds, cost):
    with pytest.raises(ReadError, match=f"too large.*{cost}"):
        run(job, seconds)
    assert run(process_id) != os.getpid()


def test_questions_journals_and_members_come_back():
    with pytest.raises(Question) as question:
        read(LONG, journal=(journal := Journal()))
    assert (list(question.value.answers.values()), journal.several) == (["a", "b"], True)
    assert [member.series.values.tolist() for member in read_all(LONG)] == [[1, 3], [7, 9]]


def test_each_thread_gets_its_own_answer():
    with ThreadPoolExecutor(6) as pool:
        readings = pool.map(read, (gzip.compress(b"%d\n50\n" % number) for number in range(24)))
    assert [series.values[0] for series in readings] == list(range(24))


def test_a_worker_that_cannot_start_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr(worker, "_workers", worker._workers.__wrapped__)
    monkeypatch.setattr("sys.executable", "no-such-python")
    with pytest.raises(ReadError, match="can't be started"):
        read(LONG)
