"""A game: spot the change by eye, and be scored against the test."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.arrays import Floats
from cpdash.charts.fits import data_line, positions
from cpdash.charts.palette import ESTIMATE, STATISTIC, TRUTH
from cpdash.charts.panel import Panel, line, upright
from cpdash.figures.spec import SEED, Setting
from cpdash.formatting import percent
from cpdash.lessons.settings import per_cent
from cpdash.lessons.spec import Action, Lesson, Pointer, Scene, Values, next_seed
from cpdash.lessons.view import View, is_near

N = 100  # so that a place in per cent is also an observation
NONE = 0  # as a place: no change
SERIES = 2_000
STAGES = {"plain": (2.0, Noise()), "faint": (0.7, Noise()), "autocorrelated": (2.0, Noise(phi=0.8))}
EACH = 4
ROUNDS = EACH * len(STAGES)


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


def _answer(values: Values, place: int) -> Values:
    given, index = _read(values["answers"]), values["round"] - 1
    if given[index] is None:
        given[index] = place
    return {"answers": ".".join("" if each is None else str(each) for each in given).rstrip(".")}


def outcome(place: int, tau: int) -> str:
    if tau == NONE:
        return "right" if place == NONE else "a false alarm"
    return "a miss" if place == NONE else "a hit" if is_near(place, tau, N) else "in the wrong place"


def _score(player: str, calls: list[tuple[int, int]]) -> dict[str, str]:
    outcomes, quiet = [outcome(*call) for call in calls], sum(tau == NONE for _, tau in calls)
    return {
        "Score": player,
        "Hits, of the changes": f"{outcomes.count('a hit')} of {len(calls) - quiet}",
        "False alarms, of the series with none": f"{outcomes.count('a false alarm')} of {quiet}",
    }


def _said(who: str, place: int, tau: int) -> str:
    return f"{who} said {'none' if place == NONE else place}: **{outcome(place, tau)}**."


def _long_run(now: Round) -> str:
    size, noise = STAGES[now.stage]
    alike = cpcore.simulate(
        N, size=size * bool(now.tau), tau=now.tau or None, noise=noise, n_resamples=SERIES
    )
    share = percent(float(alike.rate(cpcore.threshold(N)).value))
    return f"It raises {'an' if now.tau else 'a false'} alarm in {share} of {SERIES:,} such series."


def play(round: int, guess: int, seed: int, answers: str) -> View:
    rounds, given = deal(seed), _read(answers)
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
        truth = f"It changed after observation {now.tau}." if now.tau else "Nothing changed."
        calls = (_said("You", yours, now.tau), _said("The test", now.called, now.tau))
        sentence = " ".join([truth, *calls, _long_run(now)])
    played = [(each, place) for each, place in zip(rounds, given, strict=True) if place is not None]
    table = [
        _score("You", [(place, each.tau) for each, place in played]),
        _score("The test", [(each.called, each.tau) for each, _ in played]),
    ]
    if round == ROUNDS and yours is not None:
        sentence += " **That was the last round.**"
    reach = 1.05 * float(np.abs(now.x).max())
    title = f"Round {round} of {ROUNDS}: {now.stage}"
    return View([Panel(title, "Time t", "Value", traces, y_range=(-reach, reach))], sentence, table=table)


def _split_here(values: Values) -> Values:
    return _answer(values, values["guess"])


GUESS = per_cent("guess", "Your split", 50)

LESSON = Lesson(
    name="game",
    introduction="Some of these series step up or down once, and some are only noise. You play against the "
    "textbook 5% test.",
    scenes={
        "Play": Scene(
            play,
            "Can you spot the change?",
            "",
            main=(GUESS,),
            more=(Setting("round", "Round", tuple(range(1, ROUNDS + 1)), 1), SEED),
            hidden=(Setting("answers", "Your answers", (), "", widget="text"),),
            actions=(
                Action("here", "It changed here", _split_here),
                Action("none", "No change", lambda values: _answer(values, NONE)),
                Action("next", "Next round", lambda values: {"round": min(values["round"] + 1, ROUNDS)}),
                Action(
                    "new_game", "New game", lambda values: next_seed(values) | {"round": 1, "answers": ""}
                ),
            ),
            pointer=Pointer("guess", lambda values: list(GUESS.options), _split_here),
        )
    },
    takeaway="Any judge, eye or test, trades missed changes against false alarms. A test's false-alarm rate "
    "can be fixed in advance, but only for the kind of noise that it expects.",
    figures=(6,),
)
