// A reload starts a new session, which can't know that the last one held the visitor's data. The tab can.
if (!window.cpdashReload) {
  window.cpdashReload = true;
  const key = "cpdash had own data";
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  try {
    document.documentElement.toggleAttribute("data-lost", reloaded && sessionStorage.getItem(key) === "true");
    addEventListener("pagehide", () => sessionStorage.setItem(key, !!document.querySelector(".st-key-unseen_own")));
  } catch {
    // The browser refuses storage, so the note stays hidden.
  }
}
