// One click, one entry in the browser's history. Streamlit adds an entry for each key that it changes in the
// address, so Back would stop at half-changed settings, and at the last page stripped of its own.
if (!window.cpdashHistory) {
  window.cpdashHistory = true;
  const push = history.pushState.bind(history);
  let acted = false;
  for (const name of ["pointerdown", "keydown", "click"]) addEventListener(name, () => acted = true, true);
  addEventListener("popstate", () => acted = false);
  history.pushState = (...entry) => {
    if (acted) push(...entry);
    else history.replaceState(...entry);
    acted = false;
  };
}
