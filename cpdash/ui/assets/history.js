// One click, one entry in the browser's history. Streamlit adds an entry for each key that it changes in the
// address, so Back would stop at half-changed settings, and at the last page stripped of its own.
if (!window.cpdashHistory) {
  window.cpdashHistory = true;
  const push = history.pushState.bind(history);
  let acted = false;
  let before = null; // the address as the visitor began to act
  const starts = ["pointerdown", "keydown", "drop"];
  for (const name of starts) addEventListener(name, () => before = location.href, true);
  for (const name of [...starts, "click"]) addEventListener(name, () => acted = true, true);
  addEventListener("popstate", () => [acted, before] = [false, null]);
  history.pushState = (state, title, address) => {
    // A control writes its new value over the entry that is about to be left, which must not keep it.
    const samePage = new URL(address, location.href).pathname === location.pathname;
    if (acted && before && samePage) history.replaceState(history.state, "", before);
    if (acted) push(state, title, address);
    else history.replaceState(state, title, address);
    [acted, before] = [false, null];
  };
}
