"""A game: spot the change by eye, and be scored against the test."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.arrays import Floats
from cpdash.charts.fits import data_line, positions
from cpdash.charts.palette import ESTIMATE, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, Trace, labels, line, upright
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import percent
from cpdash.lessons.settings import per_cent
from cpdash.lessons.spec import Action, Pointer, Scene, Values, next_seed
from cpdash.lessons.view import View, is_near

N = 100  # so that a place in per cent is also an observation
NONE = 0  # as a place: no change
SERIES = 2_000
STAGES = {
    "large jumps": (2.0, Noise()),
    "faint jumps": (0.7, Noise()),
    "noise with memory": (2.0, Noise(phi=0.8)),
}
EACH = 4
ROUNDS = EACH * len(STAGES)
RESULTS = ROUNDS + 1  # as a round


@dataclass(frozen=True, eq=False)
class Round:
    stage: str
    x: Floats
    mean: Floats
    tau: int
    called: int
    """Where the test puts the change."""


@lru_cache(maxsize=64)
def deal(seed: int) -> list[Round]:
    """Each stage has one or two series with no change, so that counting them doesn't help."""
    rng, rounds = np.random.default_rng(seed), []
    for stage, (size, noise) in STAGES.items():
        for changes in rng.permutation(EACH) >= rng.integers(1, 3):
            tau = int(rng.integers(20, 81)) if changes else NONE
            mean = changes * size * rng.choice([-1, 1]) * (np.arange(N) >= tau)
            x = mean + cpcore.simulate_series(N, noise=noise, rng=rng)[0]
            found = cpcore.detect(x, sigma=1.0)
            called = found.tau if found.detected and found.tau else NONE
            rounds.append(Round(stage, x - x.mean(), mean - x.mean(), tau, called))  # 0 must not be a clue
    return rounds


def _read(answers: str) -> list[int | None]:
    """A link holds the answers between dots. Whatever is not a place counts as not yet answered."""
    places = {str(place): place for place in range(N)}
    return [places.get(each) for each in (answers.split(".") + [""] * ROUNDS)[:ROUNDS]]


def written(given: Iterable[int | None]) -> str:
    return ".".join("" if each is None else str(each) for each in given).rstrip(".")


def _answer(values: Values, place: int) -> Values:
    given, index = _read(values["answers"]), values["round"] - 1
    if index < ROUNDS and given[index] is None:
        given[index] = place
    return {"answers": written(given)}


def outcome(place: int, tau: int) -> str:
    if tau == NONE:
        return "right" if place == NONE else "a false alarm"
    return "a miss" if place == NONE else "a hit" if is_near(place, tau, N) else "in the wrong place"


def tallies(played: list[tuple[Round, int]]) -> dict[str, dict[str, tuple[int, int]]]:
    """For each player, each count and what it is out of."""
    quiet = sum(each.tau == NONE for each, _ in played)
    players = {
        "You": [outcome(place, each.tau) for each, place in played],
        "The test": [outcome(each.called, each.tau) for each, _ in played],
    }
    return {
        player: {
            "Changes found": (outcomes.count("a hit"), len(played) - quiet),
            "False alarms, when nothing changed": (outcomes.count("a false alarm"), quiet),
        }
        for player, outcomes in players.items()
    }


def _scores(played: list[tuple[Round, int]]) -> list[dict[str, str]]:
    return [
        {"Score": player} | {name: f"{count} of {chances}" for name, (count, chances) in counts.items()}
        for player, counts in tallies(played).items()
    ]


def _said(who: str, place: int, tau: int) -> str:
    return f"{who} said {'none' if place == NONE else place}: **{outcome(place, tau)}**."


def _alarm_rate(stage: str, tau: int) -> float:
    size, noise = STAGES[stage]
    alike = cpcore.simulate(N, size=size * bool(tau), tau=tau or None, noise=noise, n_resamples=SERIES)
    return float(alike.rate(cpcore.threshold(N)).value)


def _results(played: list[tuple[Round, int]]) -> View:
    """Twelve rounds are too few to judge by, so the chart is of many."""
    found, fooled = ([_alarm_rate(stage, tau) for stage in STAGES] for tau in (N // 2, NONE))
    panels = []
    for stage, rates in zip(STAGES, zip(found, fooled, strict=True), strict=True):
        traces = [
            Trace("bars", "A change", np.array([1, 2]), np.array([rates[0], 0]), TRUTH),
            Trace("bars", "No change", np.array([1, 2]), np.array([0, rates[1]]), THRESHOLD),
            labels("Rates", [1, 2], rates, [percent(rate, 0) for rate in rates]),
        ]
        panels.append(Panel(stage.capitalize(), "", "Alarms", traces, percent=True, y_range=(0, 1.15)))
    scores = _scores(played)
    yours, theirs = (each["Changes found"] for each in scores)
    return View(
        panels,
        f"You found {yours} changes, and the test {theirs}. "
        f"Twelve rounds are few, so here is the test on {SERIES:,} series of each kind, with any jump "
        f"halfway. It raises an alarm for **{percent(found[0], 0)}** of large jumps but only "
        f"**{percent(found[1], 0)}** of faint ones (lesson 5). It raises a false alarm in "
        f"**{percent(fooled[0], 0)}** of series (lesson 3), until the noise has memory, and then in "
        f"**{percent(fooled[2], 0)}** (lesson 8).",
        table=scores,
    )


def play(round: int, guess: int, seed: int, answers: str) -> View:
    rounds, given = deal(seed), _read(answers)
    played = [(each, place) for each, place in zip(rounds, given, strict=True) if place is not None]
    if round == RESULTS:
        return _results(played)
    now, yours, t = rounds[round - 1], given[round - 1], positions(N)
    traces = [data_line(t, now.x)]
    if yours is None:
        traces.append(upright("Your split", guess + 0.5, ESTIMATE, "solid"))
        sentence = (
            f"Click the chart where the level changed, or press **No change**. Your split is after "
            f"observation {guess}, and a hit is within {N // 10} of the truth."
        )
    else:
        traces.append(line("True mean", t, now.mean, TRUTH, width=3))
        if yours != NONE:
            traces.append(upright("You", yours + 0.5, ESTIMATE, "solid"))
        if now.called != NONE:
            traces.append(upright("The test", now.called + 0.5, STATISTIC))
        sentence = " ".join(
            [
                f"It changed after observation {now.tau}." if now.tau else "Nothing changed.",
                _said("You", yours, now.tau),
                _said("The test", now.called, now.tau),
                f"It raises {'an' if now.tau else 'a false'} alarm in "
                f"{percent(_alarm_rate(now.stage, now.tau))} of {SERIES:,} such series.",
                f"Press **Next round**{' for the results' * (round == ROUNDS)}.",
            ]
        )
    reach = 1.05 * float(np.abs(now.x).max())
    panel = Panel(
        f"Round {round} of {ROUNDS}: {now.stage}", "Time t", "Value", traces, y_range=(-reach, reach)
    )
    return View([panel], sentence, table=_scores(played), unfinished=True)


def _split_here(values: Values) -> Values:
    return _answer(values, values["guess"])


def _next_round(values: Values) -> Values:
    """Only from a round that has been answered, so that a press too many skips nothing."""
    now = values["round"]
    return {"round": now + (now < RESULTS and _read(values["answers"])[now - 1] is not None)}


GUESS = per_cent("guess", "Your split", 50)

ROUND = Setting(
    "round",
    "Round",
    tuple(range(1, RESULTS + 1)),
    1,
    show=lambda each: "results" if each == RESULTS else str(each),
)

SCENES = {
    "Play": Scene(
        play,
        "Can you spot the change?",
        "Some of these series jump up or down once, and some are only noise. You play against a statistical "
        "test. In the last four rounds the noise has memory: each value stays near the one before.",
        main=(GUESS,),
        more=(ROUND, SEED),
        hidden=(Setting("answers", "Your answers", (), "", widget="text"),),
        actions=(
            Action("here", "It changed here", _split_here),
            Action("none", "No change", lambda values: _answer(values, NONE)),
            Action("next", "Next round", _next_round),
            Action("new_game", "New game", lambda values: next_seed(values) | {"round": 1, "answers": ""}),
        ),
        pointer=Pointer("guess", lambda values: list(GUESS.options), _split_here),
    )
}
