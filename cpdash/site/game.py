"""The game's page: each round at every guess and with every answer, and the results for every score."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cpdash.lessons.packing import Pack, Pool, pointing
from cpdash.lessons.reels import reels
from cpdash.lessons.scenes import game
from cpdash.lessons.spec import Lesson, Scene, Values
from cpdash.lessons.stage import charts, staged
from cpdash.site.steps import handle
from cpdash.site.templating import File, Outline, frames_file, page, stop_page


def _pack(scene: Scene, settings: Iterable[Values]) -> Pack:
    pool, views = Pool(), (staged(scene, scene.defaults | each) for each in settings)
    return pool.pack([pool.frame(charts(view), view.sentence) for view in views])


def _round(scene: Scene, number: int, dealt: game.Round) -> dict[str, Any]:
    places, earlier = range(game.N), [None] * (number - 1)
    answers = (game.written([*earlier, place]) for place in places)
    return {
        "asking": _pack(scene, ({"round": number, "guess": each} for each in game.GUESS.options)),
        "answered": _pack(scene, ({"round": number, "answers": each} for each in answers)),
        "scores": [
            [cell for row in game.tallies([(dealt, place)]).values() for cell in row.values()]
            for place in places
        ],
    }


def _results(scene: Scene, rounds: Sequence[game.Round]) -> Pack:
    """By the number of changes found, which is all that the words take from the answers."""
    changes = [each for each in rounds if each.tau != game.NONE]
    answers = (
        game.written([each.tau if each in changes[:found] else game.NONE for each in rounds])
        for found in range(len(changes) + 1)
    )
    return _pack(scene, ({"round": game.RESULTS, "answers": each} for each in answers))


def game_files(outline: Outline, lesson: Lesson) -> Iterator[File]:
    (scene,) = lesson.scenes.values()
    dealt = game.deal(scene.defaults["seed"])
    rounds = [_round(scene, number, each) for number, each in enumerate(dealt, start=1)]
    script, text = frames_file(lesson.name, {"rounds": rounds, "results": _results(scene, dealt)})
    yield script, text
    data = {
        "kind": "game",
        "handles": [handle(reel, scene.defaults) for reel in reels(scene, scene.defaults)],
        "pointer": pointing(scene, scene.defaults),
        "none": game.NONE,
        "frames": script,
    }
    parts = {"lesson": lesson, "scene": scene, "scores": scene.draw(**scene.defaults).table}
    yield stop_page(lesson), page("game.html", outline, data=data, **parts)
