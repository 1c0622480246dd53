// One act, one entry in the browser's history. The first change of address after a click or a key adds an entry,
// and any further change amends it. Left alone, Streamlit overwrites the entry being left when a control moves,
// and adds an entry for each key that the server changes.
if (!window.cpdashHistory) {
  window.cpdashHistory = true;
  const push = history.pushState.bind(history), replace = history.replaceState.bind(history);
  let acted = false;
  // Pressing elsewhere commits a typed number, and letting go is then an act of its own.
  for (const name of ["pointerdown", "pointerup", "keydown", "drop"]) addEventListener(name, () => acted = true, true);
  addEventListener("click", ({detail}) => acted ||= !detail, true); // from a screen reader, with no pointer
  addEventListener("popstate", () => acted = false);
  history.pushState = history.replaceState = (state, title, address) => {
    const leaving = acted && new URL(address ?? "", location.href).href !== location.href;
    (leaving ? push : replace)(state, title, address);
    if (leaving) acted = false;
  };
}
