"""Puts a lesson on the page."""

from functools import partial

import streamlit as st

from cpdash.figures import FIGURES
from cpdash.figures.spec import Setting
from cpdash.lessons.spec import Action, Exercise, Lesson, Scene, Values
from cpdash.lessons.stage import charts, staged
from cpdash.lessons.view import View
from cpdash.ui import controls, display, live
from cpdash.ui.shell import PAGES, page_of

QUIZ = Setting(
    "quiz",
    "Hide the answers",
    (False, True),
    False,
    show=lambda on: str(on).lower(),
    hint="Hides the heading, the sentence and the takeaway until you ask. The link remembers it.",
    widget="switch",
)


def _act(scene: Scene, action: Action) -> None:
    controls.move(**action.change(live.present(scene)))


def _controls(scene: Scene) -> tuple[Values, bool]:
    values: Values = {}
    for setting in scene.main:
        traces = scene.pointer and scene.pointer.trail and scene.pointer.slider == setting.name
        values[setting.name] = controls.widget(
            setting, on_change=partial(live.extend_trail, scene) if traces else None
        )
    with controls.more():
        values |= {setting.name: controls.widget(setting, tucked=True) for setting in scene.more}
        quiz = controls.widget(QUIZ, tucked=True)
    with controls.unseen():
        values |= {setting.name: controls.widget(setting) for setting in scene.hidden}
    return {name: values[name] for name in scene.defaults}, quiz


def _actions(scene: Scene, values: Values) -> None:
    with st.container(horizontal=True, width="content", gap="xsmall"):
        for action in scene.actions:
            idle = values | action.change(values) == values
            st.button(action.label, key=action.key, on_click=_act, args=(scene, action), disabled=idle)


def _charts(scene: Scene, view: View) -> None:
    if drawn := charts(view):
        columns = st.container(key="stage").columns(len(drawn))
        for number, (column, (spec, description)) in enumerate(zip(columns, drawn, strict=True), start=1):
            with column:
                display.plot(spec, description, f"chart_{number}", static=scene.pointer is not None)


def _exercise(lesson: Lesson, number: int, exercise: Exercise, answered: bool) -> None:
    scene = lesson.scenes[exercise.view]
    finish = scene.defaults | exercise.finish
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(exercise.question, width="stretch")
        guess = controls.choice(exercise.question, f"predict_{number}", list(exercise.choices))
        st.button(
            f"Try {number}",
            key=f"try_{number}",
            on_click=controls.move,
            kwargs=finish | {"view": exercise.view, "tried": number},
            disabled=guess is None,
            type="primary",
        )
    if answered and guess:
        right, answer = exercise.marked(scene.draw(**scene.defaults | exercise.start), scene.draw(**finish))
        with st.container(key="answer"):
            if guess == right:
                st.success(f"**Right.** {answer}")
            else:
                st.warning(f"**The answer is “{right}”.** {answer}")


def _ending(lesson: Lesson, quiz: bool) -> None:
    if lesson.formulas:
        expander = st.expander("The formulas", key="formulas", on_change="rerun")
        if expander.open:
            expander.markdown(lesson.formulas)
    if not quiz:
        st.info(f"**Takeaway.** {lesson.takeaway}")
    names = list(PAGES["Learn"])
    following = page_of([*names, "analyse"][names.index(lesson.name) + 1])
    with st.container(horizontal=True, key="onward"):
        keep = {"quiz": "true"} if quiz and lesson.name != names[-1] else None
        st.page_link(following, label=f"**Next: {following.title}** →", query_params=keep)
        for number in lesson.figures:
            label = f"Figure {number}" + f": {FIGURES[number].title}" * (not quiz)
            st.page_link(page_of("figures"), label=label, query_params={"figure": str(number)})


def teach(lesson: Lesson) -> None:
    heading = st.container()
    st.markdown(lesson.introduction)
    several = len(lesson.scenes) > 1
    with (top := st.container(horizontal=True, vertical_alignment="center") if several else controls.row()):
        name = controls.view(*lesson.scenes) if several else next(iter(lesson.scenes))
    scene = lesson.scenes[name]
    with controls.row() if several else top:
        values, quiz = _controls(scene)
    hiding = quiz and bool(scene.question)
    number = list(PAGES["Learn"]).index(lesson.name) + 1
    heading.title(rf"{number}\. {scene.question if hiding else scene.heading}", anchor=False)
    if scene.actions:
        with top:
            _actions(scene, values)
    tried = 0
    if lesson.exercises:
        with controls.unseen("unseen_exercise"):
            tried = controls.widget(
                Setting("tried", "Exercise", (0, len(lesson.exercises)), 0, widget="number")
            )
    exercise = lesson.exercises[tried - 1] if tried and lesson.exercises[tried - 1].view == name else None

    view = staged(scene, values, exercise)
    _charts(scene, view)
    reading = st.container(key="reading")
    sentence = reading.container(gap=None)
    if hiding:
        sentence.button("Reveal the answer", key="reveal", on_click=controls.move, kwargs={"quiz": False})
    else:
        sentence.markdown(view.sentence)
        if view.code:
            reading.code(view.code)
        if view.table:
            with reading:
                display.table(view.table)

    if lesson.exercises:
        st.subheader("Predict, then try", anchor=False)
    for number, each in enumerate(lesson.exercises, start=1):
        _exercise(lesson, number, each, each is exercise and values == scene.defaults | each.finish)
    display.download_numbers(view.panels, "numbers")
    _ending(lesson, quiz)
    with sentence:  # last, so that nothing waits for it
        live.follow(scene, values, exercise, speak=not hiding)
