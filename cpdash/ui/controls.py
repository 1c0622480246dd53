"""Controls that are bound to the URL, and bounded so that no link can ask for much work.

A key, its labels and its default are all part of a shared link: changing one changes what old links show.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.errors import StreamlitAPIException

from cpcore.models import MODELS, Model
from cpdash.figures.spec import SEED, Setting
from cpdash.lessons.settings import LEVELS as LEVELS
from cpdash.lessons.settings import model_menu

T = TypeVar("T")
Address = frozenset[tuple[str, str]]


def _bound(key: str, default: object, show: Callable[[Any], str] = str) -> dict[str, Any]:
    """The arguments that tie a widget to the URL. Its default is noted for `restore`."""
    state = st.session_state
    state.setdefault("defaults", {})[key] = default
    state.setdefault("bound", set()).add(key)
    if key in state.get("expired", ()):
        if state.get(key, default) != default:
            state[key] = default
            state["moved"].add(key)
        state["expired"].remove(key)
    # Streamlit leaves out of the URL a value that is set in the run in which its control appears.
    if key in state.get("arriving", ()) and (value := state[key]) != default:
        with suppress(StreamlitAPIException):  # already bound after all, and so kept up to date
            st.query_params[key] = list(map(show, value)) if isinstance(value, tuple) else show(value)
    return {"key": key, "bind": "query-params"}


def move(**settings: object) -> None:
    """A callback: set these controls at the start of the next run."""
    st.session_state["moves"] = settings


def restore(**settings: object) -> None:
    """A callback: every control of this page back to its default, but for `settings`."""
    move(**st.session_state.get("defaults", {}) | settings)


def linked() -> Address | None:
    """The address, if Back, Forward or a link with settings began this run."""
    followed: Address | None = st.session_state.get("linked")
    return followed


def address(*others: str) -> Address:
    """The address that this run will leave: the controls that it has drawn, and `others`."""
    keys = {*st.session_state["defaults"], *others}
    return frozenset((key, value) for key, value in st.query_params.items() if key in keys)


def expire(keep: Set[str]) -> None:
    """Send this page's controls back to their defaults, but for `keep` and those that a link has just set.

    Each goes back when it is next drawn, since only then is its default known.
    """
    state = st.session_state
    known = {*state.get("bound", ()), *st.query_params}
    expired = state["expired"] = known - keep - {key for key, _ in linked() or ()}
    for key in expired.intersection(st.query_params):
        with suppress(StreamlitAPIException):  # its control is on show, and will take it out of the address
            del st.query_params[key]


def leave_for(page: str, **settings: object) -> None:
    """Have the next visit to `page` open at `settings`. A link would lose each key that this page has too."""
    st.session_state["sent"] = {page: settings}


def enter(page: str, opening: Mapping[str, object], *, from_history: bool) -> None:
    """Start a run. Each page keeps its own settings: Streamlit would share those with the same key.

    They come back on a plain link from another page, or `opening` does on a first visit. An address that
    was typed, that names a key, or that Back or Forward led to, overrules them.
    """
    state = st.session_state
    state["from_history"] = from_history
    last = state.get("page")
    by_link = from_history or (last != page and st.query_params)
    state["linked"] = frozenset(st.query_params.items()) if by_link else None
    if last != page:
        kept = state.setdefault("kept", {})
        settings = {key: state.pop(key) for key in state.pop("bound", ()) if key in state}
        expired = state.pop("expired", ())
        kept[last] = {key: value for key, value in settings.items() if key not in expired}
        own = kept.pop(page, opening)
        overruled = last is None or from_history or st.query_params
        move(**state.pop("sent", {}).get(page, {} if overruled else own))
        state.update(page=page, defaults={}, pinned={})
    if from_history:
        state["pinned"] = {}
    state["former"] = {key: state[key] for key in state.get("bound", ()) if key in state}
    moves = state.pop("moves", {})
    state.setdefault("bound", set()).update(moves)
    state.setdefault("expired", set()).difference_update(moves)
    state.update(moves, moved=set(moves), arriving=moves.keys() - state["defaults"], defaults={})


def begin(title: str, introduction: str = "") -> None:
    st.title(title, anchor=False)
    if introduction:
        st.markdown(introduction)


def row() -> DeltaGenerator:
    """Controls side by side, wrapping on a narrow screen."""
    return st.container(horizontal=True, vertical_alignment="center", gap="medium", key="controls")


def more() -> DeltaGenerator:
    return st.popover("More", width="content")


def unseen(key: str = "unseen") -> DeltaGenerator:
    """For controls that only carry a value in the link."""
    return st.container(key=key)


def view(
    *names: str, key: str = "view", default: str = "", on_change: Callable[[], None] | None = None
) -> str:
    default = default or names[0]
    chosen = st.segmented_control(
        key.capitalize(),
        names,
        default=default,
        on_change=on_change,
        required=True,
        wrap=True,
        label_visibility="collapsed",
        **_bound(key, default),
    )
    return chosen or default  # a link with an empty value selects nothing


def choice(question: str, key: str, options: Sequence[str], *, locked: bool) -> str | None:
    chosen: str | None = st.pills(
        question, options, label_visibility="collapsed", wrap=True, disabled=locked, **_bound(key, None)
    )
    return chosen


def _is_pinned(key: str) -> bool:
    """A control in a closed popover never hears that it was moved, and goes on sending its old value.

    The link does hear, so the moved value stands for as long as the link does.
    """
    pinned = st.session_state["pinned"]
    return key in pinned and pinned[key][1] == st.query_params.get_all(key)


def current(key: str) -> Any:
    """For callbacks, which run before the controls are drawn."""
    return st.session_state["pinned"][key][0] if _is_pinned(key) else st.session_state[key]


def snapshot() -> dict[str, Any]:
    """Every control that this run has drawn, and any move that waits for the next."""
    state = st.session_state
    return {key: current(key) for key in (*state["defaults"], "moves") if key in state}


def rerun_if_moved(drawn: Mapping[str, Any]) -> None:
    """For a fragment, given the page's last `snapshot`. Its request brings every control's value with it.

    Those may lag behind Back or a button, and are then put right. If they are ahead, the address that came
    with them may lag, and moving them again mends it.
    """
    if (now := snapshot()) == drawn:
        return
    state, waiting = st.session_state, now.pop("moves", {})
    changed = {key: value for key, value in now.items() if value != drawn.get(key)}
    if changed and changed.items() <= state["former"].items():
        state.pop("moves", None)
        state.update({key: drawn[key] for key in changed if key in drawn})
    else:
        move(**changed | waiting)
        st.rerun()


def widget(
    setting: Setting, prefix: str = "", on_change: Callable[[], None] | None = None, *, tucked: bool = False
) -> Any:
    """`tucked` is for a control in a popover that a button, or Back, may move."""
    state, key = st.session_state, prefix + setting.name
    pinned = _is_pinned(key) and key not in state["moved"]
    if pinned and state.get(key) != current(key):
        state[key] = current(key)
    state["pinned"].pop(key, None)
    value = _drawn(setting, key, on_change)
    if tucked and (pinned or key in state["moved"] or state["from_history"]):
        state["pinned"][key] = (value, st.query_params.get_all(key))
    return value


def _drawn(setting: Setting, key: str, on_change: Callable[[], None] | None) -> Any:
    label, options, default = setting.label, setting.options, setting.default
    common = _bound(key, default, setting.show)
    common.update(help=setting.hint, on_change=on_change)
    match setting.widget:
        case "steps":
            return st.select_slider(label, options, default, setting.show, **common)
        case "per cent":
            return st.slider(label, options[0], options[-1], default, format="%d%%", **common)
        case "menu" | "model":  # models may have been registered since the setting was made
            listed = list(MODELS if setting.widget == "model" else options)
            return st.selectbox(label, listed, listed.index(default), setting.show, **common)
        case "number":
            style = "%g" if isinstance(default, float) else "%d"
            return st.number_input(label, options[0], options[-1], default, format=style, **common)
        case "switch":
            return st.toggle(label, default, **common)
        case "text":
            return st.text_input(label, default, max_chars=100, **common)


def pick(
    label: str,
    key: str,
    options: Sequence[T],
    default: T,
    show: Callable[[T], str] = str,
    hint: str | None = None,
) -> T:
    menu = Setting(key, label, tuple(options), default, show=show, hint=hint, widget="menu")
    chosen: T = widget(menu, tucked=True)
    return chosen


def model(default: str = "mean", key: str = "model", label: str = "What changes") -> Model:
    return MODELS[widget(replace(model_menu(default), name=key, label=label))]


def seed(key: str = "seed") -> int:
    return int(widget(replace(SEED, name=key), tucked=True))


def showing(key: str, value: object) -> dict[str, Any]:
    """The arguments for a widget that shows a value kept elsewhere. Its key stays, and so does its focus."""
    if st.session_state.get(key) != value:
        st.session_state[key] = value
    return {"key": key}
