// Keeps the page moving under a finger, and a new answer in sight.
if (!window.cpdashScrolling) {
  window.cpdashScrolling = true;
  // Plotly takes every touch for the start of a drag. If it never hears of one, a swipe scrolls and a tap clicks.
  const keepFromPlotly = (event) => event.target.closest?.(".js-plotly-plot .draglayer") && event.stopPropagation();
  addEventListener("touchstart", keepFromPlotly, { capture: true, passive: true });

  // These lie far below the verdict that they change. The scan's table is in a shadow root, hence the path.
  const remote = "[class*=st-key-remedy_] button, .st-key-to_account button, table.scan tbody tr:has(button)";
  addEventListener("click", (event) => {
    if (event.composedPath().some((node) => node.matches?.(remote))) {
      document.querySelector("[data-testid=stMain]")?.scrollTo({ top: 0 });
    }
  });
}
