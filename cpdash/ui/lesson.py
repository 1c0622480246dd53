"""Puts a lesson on the page: one of its steps, its takeaway, or its views to explore freely."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from cpdash.figures import FIGURES
from cpdash.lessons.settings import number, switch
from cpdash.lessons.spec import Lesson, Step
from cpdash.lessons.stage import GHOST, drawn, is_finish, opening, staged
from cpdash.ui import controls, display, live, stage
from cpdash.ui.shell import ASSETS, FIRST_STEP, PAGES, go_to, page_of

TAKEAWAY, EXPLORE = "Takeaway", "Explore"
QUIZ = switch("quiz", "Hide the answers", "Until you ask for them. The link remembers it.")
NAMES = list(PAGES["Learn"])
STEPS_STYLE = (ASSETS / "steps.css").read_text("utf-8")


def _stops(lesson: Lesson) -> dict[str, Step | None]:
    """By the name that a link gives as its step."""
    steps = {str(place): step for place, step in enumerate(lesson.steps, start=1)}
    return {**steps, TAKEAWAY: None, EXPLORE: None}


def _go(lesson: Lesson, stop: str | None = None) -> None:
    """A callback: to `stop`, or to the one just picked. Explore takes over the picture of the step before."""
    stop = stop or st.session_state["step"]
    kept = st.session_state.get("on_show", {}) if stop == EXPLORE else {"view": next(iter(lesson.scenes))}
    controls.move(**kept, step=stop, tried=0)


def _ending(lesson: Lesson, heading: str, *, quiz: bool = False, takeaway: bool = True) -> None:
    """The takeaway answers the lesson's question, so it repeats that unless it is the `heading`."""
    if takeaway:
        question = "" if heading == lesson.question else f" *{lesson.question}*"
        st.info(f"**Takeaway.**{question} {lesson.takeaway}")
    with st.container(horizontal=True, vertical_alignment="center", key="onward"):
        for following in NAMES[NAMES.index(lesson.name) + 1 :][:1]:
            kind = "primary" if takeaway else "secondary"
            if st.button(f"Next: {PAGES['Learn'][following]} →", key="next_lesson", type=kind):  # type: ignore[arg-type]
                go_to(following, {"quiz": True} if quiz else FIRST_STEP)
        # Not a link, which would lose its view on leaving a lesson that has views of its own.
        if (sequel := lesson.sequel) and st.button(f"{sequel.label} →", key="sequel"):
            go_to("analyse", {"view": sequel.view}, address={"example": sequel.example.title})
        for figure in lesson.figures if takeaway else ():
            label = f"Figure {figure}: {FIGURES[figure].title}"
            st.page_link(page_of("figures"), label=label, query_params={"figure": str(figure)})
    if lesson.formulas:
        expander = st.expander("The formulas", key="formulas", on_change="rerun")
        if expander.open:
            expander.markdown(lesson.formulas)


def _conclude(lesson: Lesson) -> None:
    controls.begin(lesson.question)
    _ending(lesson, lesson.question)
    visited = {step.view for step in lesson.steps}
    if further := {name: scene for name, scene in lesson.scenes.items() if name not in visited}:
        st.subheader("If you would like more", anchor=False)
    for name, scene in further.items():
        moves = scene.defaults | {"step": EXPLORE, "view": name}
        st.button(f"{scene.question} →", type="tertiary", on_click=controls.move, kwargs=moves)


def _prediction(lesson: Lesson, step: Step, *, tried: bool, answered: bool) -> str | None:
    finish = lesson.scenes[step.view].defaults | step.finish | {"view": step.view, "tried": step.number}
    with st.container(horizontal=True, vertical_alignment="center", key="prediction"):
        st.markdown("**Your prediction:**", width="content")
        guess = controls.choice("Your prediction", f"predict_{step.number}", list(step.choices), locked=tried)
        idle = guess is None or answered
        st.button("Try", key="try", type="primary", on_click=controls.move, kwargs=finish, disabled=idle)
    return guess


def _take(lesson: Lesson, step: Step, following: str, tried: bool) -> None:
    """The controls come only with Try, so until then the step's number is all that its link needs."""
    scene = lesson.scenes[step.view]
    values = scene.defaults | step.start
    controls.begin(step.question)
    setup, asking, picture = st.container(), st.container(), st.container()
    outcome = st.container(horizontal=True, vertical_alignment="center", key="outcome")
    reading = outcome.container(key="reading", gap=None)
    if tried:
        with controls.row():
            values, _ = stage.settings(scene)
            stage.actions(scene, values)
    st.session_state["on_show"] = values | {"view": step.view}
    answered = tried and is_finish(scene, step, values)
    before = drawn(scene, opening(scene, step, values), step)
    moved = tried and not (answered and step.start == step.finish)  # the words are of the earlier picture
    setup.markdown(f"**{GHOST}:** " * moved + step.posed(before))
    with asking:
        guess = _prediction(lesson, step, tried=tried, answered=answered)
    view = staged(scene, values, step, veiled=step.veiled and not tried)
    with picture:
        stage.charts(scene, view)
    if answered:
        is_right, words = step.answer(guess, before, view)
        with reading.container(key="answer"):
            (st.success if is_right else st.warning)(words)
    elif tried:
        reading.markdown(view.sentence)
    kind = "primary" if tried else "secondary"
    outcome.button("Next →", key="next_step", type=kind, on_click=_go, args=(lesson, following))  # type: ignore[arg-type]
    if tried:
        with reading:  # last, so that nothing waits for it
            live.follow(scene, values, step)


def _explore(lesson: Lesson, name: str, heading: DeltaGenerator, top: DeltaGenerator) -> None:
    scene = lesson.scenes[name]
    with heading:
        controls.begin(scene.question)
        opening_words = st.container()
    with (row := controls.row()):
        values, more = stage.settings(scene)
    with more:
        quiz = controls.widget(QUIZ, tucked=True)
    with top if len(lesson.scenes) > 1 else row:
        stage.actions(scene, values)
    hiding = quiz and bool(lesson.steps)  # a game keeps its own secrets
    view = staged(scene, values, veiled=hiding)
    stage.charts(scene, view)
    reading = st.container(key="reading")
    sentence = reading.container(gap=None)
    if hiding:
        sentence.button("Reveal the answer", key="reveal", on_click=controls.move, kwargs={"quiz": False})
    else:
        sentence.markdown(view.sentence)
        if view.table:
            with reading:
                display.table(view.table)
    with more:
        display.download_numbers(view.panels, "numbers")
    takeaway = not (quiz or view.unfinished)
    game_over = takeaway and not lesson.steps  # its ending takes the place of its rules, to be in sight
    if not game_over:
        opening_words.markdown(scene.about)
    with opening_words if game_over else st.container():
        _ending(lesson, scene.question, quiz=quiz, takeaway=takeaway)
    with sentence:  # last, so that nothing waits for it
        live.follow(scene, values, veiled=hiding)


def _linked_step(lesson: Lesson) -> str | None:
    """Released links have no `step`, and name one by its view and the number that was tried."""
    address = dict(controls.linked() or ())
    named = address.get("view", next(iter(lesson.scenes))), address.get("tried", "")
    stops = {(step.view, str(step.number)): stop for stop, step in _stops(lesson).items() if step}
    return None if "step" in address else stops.get(named)


def teach(lesson: Lesson) -> None:
    stops, stop, tried = _stops(lesson), EXPLORE, 0
    if linked := _linked_step(lesson):
        st.session_state["step"] = linked
    if lesson.steps:
        st.html(f"<style>{STEPS_STYLE}</style>")
        with st.container(horizontal=True, vertical_alignment="center", key="path"):
            st.markdown(f"Lesson {NAMES.index(lesson.name) + 1}, step", width="content")
            stop = controls.view(*stops, key="step", default=EXPLORE, on_change=partial(_go, lesson))
            if stop == EXPLORE:
                st.button(
                    "Start the lesson →", key="start", type="tertiary", on_click=_go, args=(lesson, "1")
                )
        with controls.unseen("unseen_exercise"):
            tried = controls.widget(number("tried", "Exercise", 0, max(s.number for s in lesson.steps), 0))
    st.session_state.pop("on_show", None)
    heading, name = st.container(), next(iter(lesson.scenes))
    top = st.container(
        horizontal=True, vertical_alignment="center", key="views" if stop == EXPLORE else "unseen_views"
    )
    if len(lesson.scenes) > 1:
        with top:
            name = controls.view(*lesson.scenes)
    if step := stops[stop]:
        following = list(stops)[list(stops).index(stop) + 1]
        _take(lesson, step, following, tried == step.number)
    elif stop == TAKEAWAY:
        _conclude(lesson)
    else:
        _explore(lesson, name, heading, top)
