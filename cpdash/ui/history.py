"""Makes the browser's Back and Forward show what the address says, on every page."""

from contextlib import suppress

from streamlit.runtime.scriptrunner import get_script_run_ctx


def restore_address() -> bool:
    """Whether Back or Forward began this run. If so, its controls will read the whole address.

    On a change of page Streamlit drops each key that the last page had too, and only its internals still
    hold them. Should those move, such keys fall back to their defaults, and a browser test says so.
    """
    with suppress(AttributeError):
        if (run := get_script_run_ctx()) and run.is_history_navigation:
            address = run.query_string
            with run.session_state.query_params() as keys:
                keys.populate_from_query_string(address)
                keys.set_initial_query_params(address)
                keys.update()  # tells the browser
            return True
    return False
