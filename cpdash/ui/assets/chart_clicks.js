// Reports a click on the chart: where it was along the x axis, and the change's dot that it was near, if any.
// Streamlit passes on no clicks while a drag selects a range.
export default function ({ setTriggerValue }) {
  window.cpdashClicks?.abort();
  const { signal } = (window.cpdashClicks = new AbortController());
  let down = null;
  const press = (event) => (down = event.target.closest?.(".st-key-chart .nsewdrag") ? event : null);
  const release = (event) => {
    if (!down || Math.abs(event.clientX - down.clientX) > 5) return;
    const plot = down.target.closest(".js-plotly-plot");
    if (!plot) return;
    const area = down.target.getBoundingClientRect();
    const dots = [...plot.querySelectorAll(".scatterlayer .trace:has(.point)")].at(-1);
    const distances = [...(dots?.querySelectorAll(".point") ?? [])].map((dot) => {
      const box = dot.getBoundingClientRect();
      return Math.abs(box.x + box.width / 2 - event.clientX);
    });
    const nearest = Math.min(...distances);
    setTriggerValue("click", {
      share: (event.clientX - area.x) / area.width,
      range: plot.layout.xaxis.range,
      dot: nearest < 20 ? distances.indexOf(nearest) : null,
    });
  };
  document.addEventListener("pointerdown", press, { signal, capture: true });
  document.addEventListener("pointerup", release, { signal, capture: true });
  return () => window.cpdashClicks.signal === signal && window.cpdashClicks.abort();
}
