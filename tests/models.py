"""The account's data and its plainest model, for tests of its parts."""

from dataclasses import replace

import numpy as np

from cpcore.changes.arguments import observations
from cpcore.changes.data import Assumptions
from cpcore.changes.process import Process
from cpcore.changes.search import first_model


def data_of(x, times=None, log=False, **given):
    series = observations(np.asarray(x), times, None)
    (data,) = series.scales(series.present, Assumptions(log=log, **given))
    return data


def white_model(x, times=None, line=False, **given):
    """A level, or a line, in white noise with equal weights."""
    data = data_of(x, times, **given)
    model = first_model(data)
    weights = model.weights._replace(y=data.y, wild=np.zeros(data.n), cost=0.0)
    return replace(model, weights=weights, events=(data.line,) if line else (), process=Process())
