"""The picker's look. It hangs on Streamlit's markup; without it the picker is taller, and still works."""

import streamlit as st

# The drop zone and text area are twice the height of the controls beside them, and the zone doesn't
# say that it takes a drop. A phone can't drop, so there it shows under Upload only.
_STYLE = """<style>
[data-testid=stElementContainer]:has(#source-style) { display: none; }
.st-key-source_picker > :has(> .stSelectbox):not(.st-key-example) {
    flex: 1 1 6rem; max-width: 16rem; container-type: inline-size;
}
@container (max-width: 8.5rem) {  /* in a crowded row, the words matter more than the icons */
    .st-key-source_picker .stSelectbox :has(> [data-testid=stSelectboxIcon]) { display: none; }
    .st-key-source_picker .stSelectbox input { padding-inline: 0.6rem 0; }
}
.st-key-source_kind button { height: 2.5rem; }
.st-key-paste textarea { min-height: 0; height: 2.4rem; padding-block: 0.25rem; line-height: 1.9rem; }
.st-key-upload [data-testid=stFileUploaderDropzone] {
    flex-flow: row nowrap; align-items: center; gap: 0; padding: 0; white-space: nowrap;
    height: 2.5rem; min-height: 0; overflow: hidden; font-size: 0.875rem;
    & > :has([data-testid=stFileChip]) { align-self: start; }
    &:not(:has([data-testid=stFileChip])) {
        outline: 1.5px dashed #8793a0; outline-offset: -1px;
        & [data-testid=stFileUploaderDropzoneInstructions] { display: none; }
        & button { border-color: transparent; background: none; padding-right: 0.2rem; }
        &::after { content: "or drop a file here: CSV, Excel, JSON…"; }
        .st-key-source_picker:has([data-testid=stText]) &::after { content: none; }  /* no room */
    }
    .st-key-source_picker:has(.st-key-example) &:has([data-testid=stFileChip]) {
        outline: 1.5px dashed #8793a0; outline-offset: -1px;
        & > * { display: none; }
        &::after { content: "Drop another file here"; padding-left: 0.75rem; }
    }
}
@media (max-width: 640px) {
    .st-key-source_picker:has(.st-key-example) .st-key-upload { display: none; }
}
</style>"""

# The zone's own button says Upload too, and Streamlit has no option for its label.
_RELABEL = """<span id="source-style"></span><script>
window.sourceRelabeller ??= new MutationObserver(() => {
    const label = document.querySelector(".st-key-upload button p")?.firstChild;
    if (label?.nodeValue === "Upload") label.nodeValue = "Browse";
});
window.sourceRelabeller.observe(document.body, {childList: true, subtree: true});
</script>"""


def apply_style() -> None:
    st.html(_STYLE)
    st.html(_RELABEL, unsafe_allow_javascript=True)
