import os
import signal

import pytest

from cpdash.reading import Journal, ReadError
from cpdash.reading.formats import run_capped
from cpdash.reading.limits import MEGABYTE


def be_killed(journal):
    signal.raise_signal(signal.SIGKILL)


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_a_worker_that_is_killed_is_not_said_to_lack_memory():
    with pytest.raises(ReadError, match="unpacks files was ended by signal 9"):
        run_capped(be_killed, Journal(), 100 * MEGABYTE, 600)
