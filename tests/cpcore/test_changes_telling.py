"""Each rule of the telling, on fits built to order: one case it holds back, and one that it tells."""

from dataclasses import replace

import numpy as np
import pytest

from cpcore.changes import background_of, story_of
from cpcore.changes.account import make_account
from cpcore.changes.data import Assumptions, Data
from cpcore.changes.fit import Fit
from cpcore.changes.known.knowledge import Knowledge
from cpcore.changes.process import Process
from cpcore.changes.result import Evidence
from cpcore.changes.telling.legs import legs as all_legs
from cpcore.clock import Timeline

pytestmark = pytest.mark.usefixtures("few_replicates")
N = 240
T = np.arange(N)
WAVE = np.sin(T * np.pi / 6)
WALK = Process(level=0.1)


def event(tau, kind, size, tentative=False, error=0.0, n=N):
    taus = np.arange(1, n)
    profile = 100.0 * (taus == tau)
    return Evidence(
        tau=tau, kind=kind, size=size, error=error, taus=taus, profile=profile, bar=15, tentative=tentative
    )


def step(tau, size, **doubts):
    return event(tau, "level", size, **doubts)


def bend(tau, size, **doubts):
    return event(tau, "slope", size, **doubts)


def fit_of(*events, drift=None, line=0.0, noise=1.0, season=0.0, holidays=(), n=N, **others):
    """Its trend holds the events, and its noise is ±`noise` in turn."""
    t = np.arange(n)
    shapes = {
        "level": lambda tau: t >= tau,
        "slope": lambda tau: np.maximum(t - tau + 1, 0),
        "season": lambda tau: 0,
    }
    trend = line * t + sum(each.size * shapes[each.kind](each.tau) for each in events)
    fit = Fit(
        log=False,
        trend=trend if drift is None else trend + drift,
        seasonal=season + np.zeros(n),
        shocks=noise * (-1.0) ** t,
        is_outlier=np.zeros(n, dtype=bool),
        on_holiday=np.isin(t, holidays),
        events=events,
        periods=(12,) if np.any(season) else (),
        process=Process() if drift is None else WALK,
        firm_drift=drift is not None,
        has_line=bool(line) or any(each.kind == "slope" for each in events),
    )
    return replace(fit, **others)


def values_of(fit):
    return fit.natural(fit.trend + fit.seasonal + fit.shocks)


def account_of(fit, **given):
    x = values_of(fit)
    data = Data(x, x, Timeline(np.arange(float(fit.n))), Assumptions(**given), False)
    return make_account(x, data, fit, Knowledge())


def told(*events, **others):
    return [(change.tau, change.kind) for change in account_of(fit_of(*events, **others)).changes]


def taus(*events, **others):
    return [tau for tau, _ in told(*events, **others)]


def step_taus(*events, **others):
    return [tau for tau, kind in told(*events, **others) if kind == "level"]


def story(*events, **others):
    fit = fit_of(*events, **others)
    return story_of(account_of(fit), values_of(fit), np.arange(float(fit.n)))


def lines(*points):
    """The joined lines through these (row, height) points."""
    return np.interp(T, *zip(*points, strict=True))


# Steps


@pytest.mark.parametrize(
    ("events", "setting", "expected"),
    [
        pytest.param([step(100, 1)], {}, [100], id="a small step that is all the trend does"),
        pytest.param([step(50, 30), step(150, 1)], {}, [50], id="but not beside a large one"),
        pytest.param([step(50, 30), step(150, 2)], {}, [50, 150], id="unless it leaves the noise"),
        pytest.param([step(100, 4)], {"line": 1}, [], id="lost in a steep line"),
        pytest.param([step(100, 6)], {"line": 1}, [100], id="seen on it"),
        pytest.param([step(100, 3, tentative=True)], {"season": 20 * WAVE}, [], id="doubtful under a season"),
        pytest.param([step(100, 3)], {"season": 20 * WAVE}, [100], id="firm under a season"),
        pytest.param([step(100, 5, error=3)], {}, [], id="of either sign"),
        pytest.param([step(100, 5), step(102, 9)], {}, [102], id="one move"),
        pytest.param([step(100, 5), step(103, 9)], {}, [100, 103], id="two moves"),
        pytest.param([step(100, 9), step(102, -9)], {}, [], id="a blip"),
        pytest.param([step(100, 20), step(106, -4)], {}, [100], id="an overshoot"),
        pytest.param([step(100, 20), step(110, -4)], {}, [100, 110], id="too late for one"),
        pytest.param([step(100, 60), step(106, -15)], {}, [100, 106], id="too far out of the noise for one"),
    ],
)
def test_which_steps_are_seen(events, setting, expected):
    assert taus(*events, **setting) == expected


def test_merged_steps_have_their_total_size():
    (change,) = account_of(fit_of(step(100, 20), step(106, -4))).changes
    assert change.size == 16


@pytest.mark.parametrize(
    ("size", "tentative", "expected"), [(-5, True, []), (-5, False, [100]), (5, True, [100])]
)
def test_a_doubtful_step_in_a_slide_is_part_of_it(size, tentative, expected):
    slide = lines((0, 0), (94, 0), (106, -12), (239, -12))
    assert step_taus(step(100, size, tentative=tentative), drift=slide) == expected


@pytest.mark.parametrize(
    ("setting", "expected"),
    [({}, [100, 110]), ({"holidays": [105]}, []), ({"holidays": [130]}, [100, 110]), ({"line": 0.2}, [])],
    ids=["alone", "round a holiday", "far from one", "small beside the trend"],
)
def test_which_episodes_are_seen(setting, expected):
    assert taus(step(100, -8), step(110, 8), **setting) == expected


def test_a_blip_round_a_holiday_is_drawn_as_season():
    account = account_of(fit_of(step(100, -8), step(110, 8), holidays=[105]))
    assert np.ptp(account.trend) == pytest.approx(0)
    assert np.ptp(account.fitted) == pytest.approx(8)


@pytest.mark.parametrize(("count", "expected"), [(8, 16), (9, 0)])
def test_many_episodes_are_a_habit(count, expected):
    episodes = [each for tau in 10 + 25 * np.arange(count) for each in (step(tau, 9), step(tau + 5, -9))]
    assert len(taus(*episodes)) == expected


def test_episodes_are_no_habit_among_many_more_lasting_steps():
    episodes = [each for tau in 10 + 25 * np.arange(9) for each in (step(tau, 9), step(tau + 5, -9))]
    lasting = [step(tau, 9) for tau in range(250, 600, 25)]
    assert len(taus(*episodes, *lasting, n=600)) == len(episodes + lasting)


@pytest.mark.parametrize(
    ("gap", "process", "are_drift"),
    [(20, Process(level=2), True), (5, WALK, True), (20, WALK, False), (5, Process(), False)],
    ids=["a walk's tails", "dense", "sparse", "dense in white noise"],
)
def test_many_steps_are_drift_but_for_the_one_that_stands_out(gap, process, are_drift):
    steps = [step(10 + gap * k, 5) for k in range(9)]
    expected = [] if are_drift else [each.tau for each in steps]
    assert step_taus(*steps, step(220, 40), process=process) == [*expected, 220]


# Bends and turns


def test_a_bend_is_seen_by_the_height_of_its_corner():
    # With legs of 120, the corner is 60 times the change in slope from the line between the ends.
    assert told(bend(121, 0.04), line=0.2) == [(121, "slope")]
    assert told(bend(121, 0.02), line=0.2) == []


def test_bends_are_one_if_they_are_within_the_precision_of_their_place():
    assert taus(bend(100, 1), bend(102, 2)) == [102]
    assert taus(bend(5_000, 1, n=10_000), bend(5_020, 2, n=10_000), n=10_000) == [5_020]


def test_a_step_and_the_bend_beside_it_are_one_change_with_both_slopes():
    (change,) = account_of(fit_of(step(100, 30), bend(102, 1), line=0.5)).changes
    assert (change.tau, change.kind, change.size) == (100, "both", 30)
    assert (change.slope_before, change.slope_after) == pytest.approx((0.5, 1.5))


HUMP = lines((0, 0), (100, 50), (239, 0))


def test_a_turn_is_at_the_corner_and_claims_nothing_sudden():
    (turn,) = account_of(fit_of(drift=HUMP)).changes
    assert (turn.tau, turn.kind, turn.tentative, turn.pvalue) == (101, "slope", True, 1)
    assert (turn.before, turn.after) == pytest.approx((50 / 100, -50 / 139))


def test_a_turn_at_a_sudden_bend_is_that_bend():
    (change,) = account_of(fit_of(bend(101, -1), line=0.5, drift=0 * T)).changes
    assert (change.tau, change.tentative) == (101, False)


@pytest.mark.parametrize(
    "setting",
    [
        pytest.param({"drift": HUMP, "firm_drift": False}, id="steady noise would do"),
        pytest.param({"drift": HUMP, "noise": 120}, id="lost in the noise"),
        pytest.param({"drift": HUMP, "season": 300 * WAVE}, id="lost in the seasons"),
        pytest.param({"drift": HUMP + 30 * np.sin(T * np.pi / 4)}, id="lost in its own wiggles"),
        pytest.param({"drift": lines((0, 0), (100, 0), (105, 50), (110, 0), (239, 0))}, id="fleeting"),
        pytest.param({"drift": 50 * np.sin(T * np.pi / 23)}, id="a habit"),
        pytest.param({"drift": T / 50, "log": True, "noise": 0.01}, id="steady growth"),
    ],
)
def test_drift_with_no_turn(setting):
    assert told(**setting) == []


def test_a_knot_that_later_ones_make_needless_is_no_turn():
    # The top is furthest from the line between the ends, and so is the first knot.
    assert taus(drift=lines((0, 0), (50, 48), (120, 50), (190, 48), (239, 0))) == [51, 191]


# Swings and spreads


def swing_at(tau, before, after, **others):
    swing = event(tau, "season", after - before, error=others.pop("error", 0.0))
    return {"season": WAVE * np.where(tau > T, before, after), **others}, swing


@pytest.mark.parametrize(
    ("before", "after", "others", "is_told"),
    [(5, 10, {}, True), (5, 7, {}, False), (0.5, 1, {}, False), (5, 10, {"error": 3}, False)],
    ids=["doubled", "a little wider", "within the noise", "of either sign"],
)
def test_which_swings_are_seen(before, after, others, is_told):
    setting, swing = swing_at(120, before, after, **others)
    assert told(swing, **setting) == [(120, "season")] * is_told


def test_a_new_level_may_bring_a_new_swing():
    setting, swing = swing_at(120, 5, 10)
    assert told(step(115, 20), swing, **setting) == [(115, "level")]


def test_a_swing_that_soon_goes_back_is_no_new_swing():
    season = WAVE * np.where((T >= 96) & (T < 120), 15, 5)
    assert told(event(96, "season", 10), event(120, "season", -10), season=season) == []


def test_a_slow_change_in_swing_is_dated_from_when_it_set_out():
    (change,) = account_of(fit_of(season=WAVE * lines((0, 5), (96, 5), (168, 15), (239, 15)))).changes
    assert (change.kind, change.tentative) == ("season", True)
    assert 96 <= change.tau <= 96 + 12  # to the cycle
    assert change.before == pytest.approx(10)


@pytest.mark.parametrize(
    ("sds", "setting", "expected"),
    [
        pytest.param(np.where(T < 120, 1, 5), {}, [(120, "spread")], id="lasting"),
        pytest.param(np.where(T < 120, 1, 5), {"line": 2}, [], id="lost in a steep line"),
        pytest.param(np.where(T < 228, 1, 20), {}, [], id="brief"),
        pytest.param(np.where(T < 120, 1e-9, 1e-7), {"season": WAVE}, [], id="rounding error"),
        pytest.param(1 + T / 10, {"drift": 10.0 + T, "power": 1.0}, [], id="in proportion to the level"),
    ],
)
def test_which_changes_in_spread_are_seen(sds, setting, expected):
    assert told(noise=sds, **setting) == expected


def test_many_changes_in_spread_or_many_spikes_are_bursts():
    sds = np.repeat([1, 8, 64, 512, 4_096, 32_768], 40)
    account = account_of(fit_of(noise=sds))
    assert (account.changes, background_of(account).bursts) == ((), True)
    assert [background_of(account_of(fit_of(is_outlier=count > T))).bursts for count in (5, 6)] == [
        False,
        True,
    ]


def test_the_strongest_season_comes_first_unless_one_was_given():
    fit = fit_of(season=WAVE + 3 * np.sin(T * 2 * np.pi / 5), periods=(12, 5))
    assert (account_of(fit).periods, account_of(fit, season=12).periods) == ((5, 12), (12, 5))


def test_half_of_a_period_is_part_of_it():
    assert account_of(fit_of(season=WAVE + np.sin(T * np.pi / 12), periods=(12, 24))).periods == (24,)


# The story


def forms(*events, **others):
    items = sorted(story(*events, **others).sudden, key=lambda item: item.start)
    return [(item.form, len(item.changes)) for item in items]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        pytest.param([step(100, -9), step(118, 8)], [("episode", 2)], id="out and back"),
        pytest.param([step(100, -9), step(130, 9)], [("change", 1)] * 2, id="back much later"),
        pytest.param([step(100, -9), step(110, 5)], [("change", 1)] * 2, id="only partly back"),
        pytest.param([step(100, 9), step(114, 9)], [("ramp", 2)], id="two quick steps"),
        pytest.param([step(100, 9), step(116, 9)], [("change", 1)] * 2, id="with a level between them"),
        pytest.param(
            [step(100, 9), step(113, 9), step(126, -18)], [("episode", 3)], id="up in two, and back"
        ),
        pytest.param([bend(100, 2), bend(110, -2)], [("ramp", 2)], id="a slope between two levels"),
        pytest.param([bend(100, 2), bend(110, 2)], [("change", 1)] * 2, id="a slope that goes on"),
        pytest.param([step(100, 9), step(105, -14)], [("change", 1)] * 2, id="back, and beyond"),
        pytest.param(
            [step(tau, 9 * (-1) ** k) for k, tau in enumerate(range(18, 220, 18))],
            [("change", 1)] * 12,
            id="at their usual spacing",
        ),
    ],
)
def test_how_changes_are_grouped(events, expected):
    assert forms(*events) == expected


def test_an_episode_has_the_depth_that_it_reached():
    (item,) = story(step(100, 9), step(113, 9), step(126, -18)).sudden
    assert (item.before, item.after) == (0, 18)


def test_what_is_most_notable():
    def first(*events, n=N):
        return story(*events, n=n).sudden[0].start

    assert first(step(50, 10), step(150, 15)) == 150
    assert first(step(50, 10), step(150, 15, tentative=True)) == 50
    assert first(step(500, 10), step(1_500, 30), step(1_504, -30), n=2_000) == 500  # it lasts


def legs_of(fit, account=None):
    return [(leg.start, leg.end) for leg in all_legs(account or account_of(fit), values_of(fit))]


def legs(drift, **others):
    return legs_of(fit_of(drift=drift, **others))


def test_legs_run_between_turns_or_else_between_extremes():
    assert legs(HUMP) == [(0, 100), (100, 239)]
    (_, top), _ = legs(HUMP, firm_drift=False)
    assert HUMP[top] > 45


@pytest.mark.parametrize(
    ("drift", "setting", "expected"),
    [
        pytest.param(lines((0, 0), (100, 50), (239, 45)), {}, [(0, 100)], id="small beside the range"),
        pytest.param(T / 24, {"noise": 12}, [], id="lost in the noise"),
        pytest.param(T / 24, {"season": 60 * WAVE}, [], id="lost in the seasons"),
        pytest.param(lines((0, 0), (60, 70), (239, 100)), {}, [(0, 60), (60, 239)], id="at another pace"),
        pytest.param(lines((0, 0), (90, 63), (239, 100)), {}, [(0, 239)], id="at much the same pace"),
    ],
)
def test_which_legs_are_seen(drift, setting, expected):
    assert legs(drift, **setting) == expected


def test_two_brief_legs_the_same_way_are_one_whatever_their_paces():
    fit = fit_of(drift=lines((0, 0), (100, 0), (102, 40), (120, 100), (239, 100)))
    turn = account_of(fit_of(drift=HUMP)).changes[0]
    account = replace(account_of(fit), changes=tuple(replace(turn, tau=tau) for tau in (101, 103, 121)))
    assert legs_of(fit, account) == [(100, 120)]


def test_a_leg_that_is_over_in_a_moment_goes_unsaid():
    assert legs_of(fit_of(step(8, 100), drift=lines((0, 0), (7, 40), (239, 40)))) == []


def test_legs_with_setbacks_are_named_only_in_a_firm_drift():
    broken = lines((0, 0), (50, 30), (70, 15), (120, 50), (170, 20), (190, 35), (239, 0))
    firm, doubtful = (story(drift=broken, firm_drift=is_firm, noise=38).course for is_firm in (True, False))
    assert [leg.unbroken for leg in firm.legs] == [False, False]
    assert (doubtful.kind, doubtful.levels) == ("wandering", (0, 50))


def test_a_leg_runs_on_through_a_tentative_jump_but_not_a_firm_one():
    assert legs_of(fit_of(step(120, 20, tentative=True), drift=1.0 * T)) == [(0, 239)]
    assert legs_of(fit_of(step(120, 20), drift=1.0 * T)) == [(0, 119), (120, 239)]


def test_of_many_legs_the_largest_is_named_with_the_one_that_undoes_it():
    course = story(drift=lines((0, 0), (40, 50), (80, 0), (130, 100), (180, 20), (239, 60))).course
    assert ([(leg.start, leg.end) for leg in course.legs], course.other_legs) == ([(80, 130), (130, 180)], 3)


@pytest.mark.parametrize(
    ("points", "settles"),
    [
        pytest.param([(40, 0), (80, 100), (130, 65), (180, 100), (239, 65)], True, id="wanders there"),
        pytest.param([(40, 0), (80, 100), (130, 5), (180, 95), (239, 5)], False, id="comes back"),
        pytest.param([(40, 0), (80, 100), (239, 65)], False, id="goes one way"),
        pytest.param([(150, 0), (185, 100), (210, 55), (239, 100)], False, id="too soon to say"),
    ],
)
def test_one_leg_is_the_story_if_the_series_settles_after_it(points, settles):
    drift = lines((0, 0), *points)
    assert len(legs(drift)) > 1
    assert story(drift=drift).course.levels == pytest.approx([drift[80:].mean()] * settles)


def test_a_long_pause_between_legs_is_worth_a_word():
    found = story(drift=lines((0, 0), (60, 50), (160, 50), (239, 0)))
    assert found.held_between(*found.course.legs)
    assert not story(drift=HUMP).held_between(*story(drift=HUMP).course.legs)


def test_the_course_of_a_quiet_series():
    assert (story().course.kind, story().course.levels) == ("level", (0,))
    assert story(line=0.1).course.kind == "line"
    creep = story(drift=T / 24, season=60 * WAVE).course
    assert (creep.kind, creep.levels) == ("creep", pytest.approx((0.5, 227 / 24)))


def test_a_line_under_the_changes_is_mentioned_only_if_it_shows():
    assert [story(step(100, 50), line=slope).on_a_line for slope in (0.005, 0.05)] == [False, True]


def test_a_last_value_that_stands_apart():
    assert story(is_outlier=T == N - 1).ends_wildly
    assert story(noise=1.0 * (T == N - 1)).ends_wildly
    assert not story(is_outlier=T == N - 2).ends_wildly


@pytest.mark.parametrize(("size", "is_told"), [(1, False), (20, True)])
def test_a_lone_tentative_step_is_drawn_only_if_it_is_told(size, is_told):
    account = account_of(fit_of(step(100, size, tentative=True), season=30 * WAVE))
    assert len(account.changes) == is_told
    assert np.ptp(account.trend) == pytest.approx(size * is_told)
