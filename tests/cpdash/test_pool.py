"""The scan's processes, and how they and the command end."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from cpcore.changes import Assumptions
from cpdash import children
from cpdash.answers.scan import pool, run
from cpdash.reading import read_all

posix_only = pytest.mark.skipif(os.name != "posix", reason="it sends signals")
DIE = partial(os._exit, 3)


def results(*jobs):
    outcomes = dict(pool.finished(dict(enumerate(jobs))))
    return [outcomes[key].exception() or outcomes[key].result() for key in range(len(jobs))]


def test_all_visitors_share_the_same_few_processes():
    with ThreadPoolExecutor(4) as visitors:
        seen = set().union(*visitors.map(lambda _: results(*[os.getpid] * 5), range(4)))
    assert len(seen) <= pool.WORKERS
    assert os.getpid() not in seen


def test_a_job_whose_process_dies_is_tried_again(tmp_path):
    code = "import os; os.path.exists(mark) or (os.mkdir(mark), os._exit(3))"
    assert results(partial(exec, code, {"mark": str(tmp_path / "tried")})) == [None]


def test_a_bug_in_a_job_is_not_hidden():
    (error,) = results(partial(int, "x"))
    assert isinstance(error, ValueError)


def test_a_series_that_kills_its_process_costs_no_other(monkeypatch):
    members = read_all(b"year,a,b\n2001,1,5\n2002,2,7\n2003,1,6\n")
    finished = pool.finished
    results()  # the pool takes its true size before that is patched
    monkeypatch.setattr(run, "FEWEST_FOR_POOL", 2)
    monkeypatch.setattr(pool, "WORKERS", max(pool.WORKERS, 2))
    monkeypatch.setattr(pool, "ATTEMPTS", 1)
    monkeypatch.setattr(pool, "finished", lambda jobs: finished(jobs | {0: DIE}))
    kept, lost = run.scan(members, Assumptions())
    assert (kept.member.name, kept.status, lost.status) == ("b", "none", "failed")
    assert "ended early, with status 3" in lost.problem


@posix_only
def test_a_busy_child_ends_when_its_parents_end_of_the_pipe_closes():
    child = children.start(pool._serve, {})
    try:
        code = "import time; from cpdash.children import reply; reply('busy'); time.sleep(600)"
        assert next(children.ask(child, partial(exec, code, {}))) == "busy"
        child.stdin.close()  # as the system does when the parent dies
        child.wait(120)
    finally:
        children.stop(child)


@posix_only
def test_ctrl_c_ends_a_command_by_its_signal_and_in_silence():
    script = (
        "import sys, types, signal, cpdash.cli as cli\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "assert 'numpy' not in sys.modules\n"  # the slow imports come inside main
        "cli.commands = types.SimpleNamespace(run=lambda _: signal.raise_signal(signal.SIGINT))\n"
        "cli.main(['scan'])"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (ended.returncode, ended.stderr) == (-signal.SIGINT, b"")
