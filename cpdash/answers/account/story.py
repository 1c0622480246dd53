"""The story that cpcore tells of an account, in words: the news in one sentence, and then the rest."""

from collections.abc import Callable

import numpy as np

from cpcore.changes import MOST_TOLD, SHORT, Course, Item, is_gradual, is_unclear
from cpdash.answers import phrases
from cpdash.answers.account import marked, sizes
from cpdash.answers.account.clauses import of_item
from cpdash.answers.account.courses import of_course, pace
from cpdash.answers.account.study import Study
from cpdash.answers.known import words as known
from cpdash.answers.verdict import Outcome, Verdict
from cpdash.formatting import count, listing

TOO_EARLY = "The last value is far out, but it is too early to tell whether that will last."
ROOM = 215  # characters: two lines on a laptop


def doubt(among: int = 1) -> str:
    """What "tentative" means, for one of so many series."""
    return f"a gradual drift{f', or chance among {among:,} series,' * (among > 1)} could look the same"


def _joined(parts: list[str]) -> str:
    """A comma keeps the last part clear of any "and" in the others."""
    *others, last = list(filter(None, parts)) or [""]
    if not others:
        return last
    return f"{', '.join(others)}{',' * any(' and ' in part for part in (*others, last))} and {last}"


def _seasons(study: Study) -> list[str]:
    """Such as "weekly and yearly seasons" and "holidays". Those that have names are not among these."""
    return [
        study.calendar.seasons(sorted(study.account.periods)),
        "holidays" * study.known.has_unnamed_holidays,
    ]


def _allowed_for(study: Study, *more: str) -> str:
    """All but the trend, with what the user gave first."""
    return _joined([*known.allowed_for(study.series, study.known), *_seasons(study), *more])


def _setting(study: Study) -> str:
    trend = ", on a trend that {} {}".format(*pace(study)) if study.story.on_a_line else ""
    return trend + (f", allowing for {_allowed_for(study)}" if _allowed_for(study) else "")


def _apart(study: Study) -> str:
    """What a quiet series had besides its course."""
    account, background = study.account, study.background
    spikes = "bursts" if background.bursts else count(len(account.outliers), "outlier")
    has_spikes = bool(account.outliers or background.bursts)
    # The odd day beside the holidays is left to the details.
    aside = _allowed_for(study, spikes * (has_spikes and not background.holidays))
    return f", apart from {aside}" if aside else ""


def _is_quiet(study: Study) -> bool:
    """Whether there is no item, and no rise or fall worth naming."""
    return not study.story.sudden and study.story.course.kind != "legs"


def _predicate(study: Study, thing: Item | Course) -> str:
    return of_item(study, thing) if isinstance(thing, Item) else of_course(study)


def _sides(study: Study, item: Item) -> str:
    """The levels on either side of a step, if it is all that happened."""
    change, p = item.changes[0], sizes.calibrated_p(study)
    if item.form != "change" or change.kind != "level" or len(study.story.ranked) > 1:
        return ""
    before, after = (phrases.level(study.series, side, change.size) for side in sizes.sides(study, change))
    return f", going from {before} to {after}{f' ({p})' * bool(p)}"


def _news(study: Study) -> str:
    """The end of a sentence on the largest thing that happened."""
    news = study.story.news
    sides = _sides(study, news[0]) if isinstance(news[0], Item) else ""
    said = ", and also ".join(_predicate(study, thing) for thing in news)
    return f"{said}{sides}{_apart(study) if _is_quiet(study) else _setting(study)}."


def _caveat(study: Study) -> str:
    """What must be read with the news: that it is tentative, or that nothing else happened."""
    first, background = study.story.ranked[0], study.background
    if isinstance(first, Item) and first.tentative:
        return f"This is tentative: {doubt(study.among)}."
    if not _is_quiet(study):
        return ""
    if any(map(is_unclear, study.account.changes)):
        return marked.measured(study)[0]
    if background.hidden:
        return f"There is no change as large as {sizes.least(study)}."
    if any(mark.kind == "no change" for mark in study.series.marks_in_force):
        return "Apart from what is marked, there is no sign of a sudden change."
    p = sizes.calibrated_p(study)
    none = (
        "Nothing broke that trend"
        if study.story.course.kind == "line"
        else "There is no sign of a sudden change"
    )
    return f"{none}{f' ({p})' * bool(p)}."


def _rest(study: Study) -> list[str]:
    """Sentences on the next most notable things, and a count of the others."""
    story = study.story
    rest = story.ranked[len(story.news) :]
    named, unnamed = rest[:MOST_TOLD], rest[MOST_TOLD:]
    items = sorted((thing for thing in named if isinstance(thing, Item)), key=lambda item: item.start)
    clauses = [f"{of_item(study, item)}{' (tentative)' * item.tentative}" for item in items]
    sentences = [f"It also {listing(clauses)}."] if clauses else []
    if story.course in named:
        sentences.append(f"{'Otherwise it' if sentences else 'It also'} {of_course(study)}.")
    if more := sum(len(thing.changes) for thing in unnamed if isinstance(thing, Item)):
        sentences.append(f"The table has {count(more, 'more change')}.")
    if story.course.other_legs or story.course in unnamed:
        sentences.append("It moved gradually at other times too.")
    return sentences


def _fitted(sentences: list[str], room: int) -> str:
    """The first, and as many of the next as fit in `room` characters."""
    text, *rest = filter(None, sentences)
    for sentence in rest:
        if len(text) + len(sentence) >= room:
            break
        text += f" {sentence}"
    return text


def summary(study: Study, name: str, room: int = ROOM) -> str:
    return _fitted([f"{name} {_news(study)} {_caveat(study)}".rstrip(), *_rest(study)[:1]], room)


def in_a_line(study: Study, room: int) -> str:
    """For a row of a table, which gives the name and the firmness, and needn't say what did not happen."""
    line = _fitted([_news(study), *_rest(study)[:1]], room)
    return f"{line[0].upper()}{line[1:]}{' The last value is far out.' * study.story.ends_wildly}"


def _other_explanation(study: Study) -> list[str]:
    if not (steps := study.background.rival_steps):
        return []
    dates = listing([phrases.date(study.series, tau) for tau in steps])
    return [f"A few sudden steps, in place of any gradual movement, would fit nearly as well: at {dates}."]


def _small_print(study: Study) -> list[str]:
    account, series = study.account, study.series
    found = [*_other_explanation(study), *marked.small_print(study), *known.sentences(series, study.known)]
    if account.outliers:
        found.append(f"Set aside as {phrases.outliers(series, account.outliers)}.")
    if closed := len(study.background.closed):
        found.append(f"It is always 0 at certain times, so those {closed:,} values were left out of the fit.")
    if hidden := study.background.hidden:
        found.append(f"{count(hidden, 'change')} smaller than {sizes.least(study)} left out.")
    if len(series) < SHORT:
        found.append(f"With {count(len(series), 'observation')}, only a very large change could be seen.")
    return found


def tell(study: Study, quote: Callable[[str], str] = str) -> Verdict:
    """`quote` makes the column's name safe for wherever the text will be shown."""
    changes = [change for change in study.account.changes if not is_unclear(change)]
    ends_wildly = study.story.ends_wildly
    news, caveat = f"{quote(phrases.opening(study.series))} {_news(study)}", _caveat(study)
    measured = [sentence for sentence in marked.measured(study) if ends_wildly or sentence != caveat]
    below = [*_rest(study), *measured, *_small_print(study)]
    if not ends_wildly:
        headline = f"{news} {caveat}".rstrip()
    elif _is_quiet(study):
        headline = f"{TOO_EARLY} {news}"
    else:
        headline, below = f"{news} {TOO_EARLY}", list(filter(None, [caveat, *below]))
    is_firm = any(not change.tentative for change in changes)
    is_doubtful = ends_wildly or not all(map(is_gradual, changes))
    outcome: Outcome = "change" if is_firm else "doubtful" if is_doubtful else "none"
    return Verdict(outcome, headline, tuple(below), known.warnings(study.known))


def assumed(study: Study) -> dict[str, str]:
    """What the account rests on, each in a few words."""
    account, background = study.account, study.background
    bends = sum(change.kind in ("slope", "both") for change in account.changes + background.too_small)
    trend = "a line that {} {}".format(*pace(study)) if background.slope else "none"
    noise = ["each value leans on the last" if background.correlated else "independent"]
    noise += ["grows with the level"] * bool(background.spread_power and np.ptp(account.fitted))
    return {
        "Season": _joined([*_seasons(study), *study.known.calendar]) or "none",
        "Trend": "drifts gradually"
        if account.gradual
        else f"a line with {count(bends, 'bend')}"
        if bends
        else trend,
        "Scale": "log: changes are in proportion" if account.log else "plain: changes add",
        "Outliers": f"{len(account.outliers):,} set aside" if account.outliers else "none set aside",
        "Noise": "; ".join(noise + ["in bursts"] * background.bursts),
    }
