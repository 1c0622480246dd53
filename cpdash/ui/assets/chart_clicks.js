// Reports a click on the chart, or if asked a drag too: its pixels across the plot, and any change's dot nearby.
// Streamlit passes on no clicks while a drag selects a range.
export default function ({ data, setTriggerValue }) {
  window.cpdashClicks?.abort();
  const { signal } = (window.cpdashClicks = new AbortController());
  window.cpdashClicks.drags = data.drags;
  let down = null;
  const press = (event) => (down = !event.button && event.target.closest?.(".st-key-chart .nsewdrag") ? event : null);
  const release = (event) => {
    const start = down;
    down = null;
    const plot = start?.target.closest(".js-plotly-plot");
    const isDrag = plot && Math.abs(event.clientX - start.clientX) > 5;
    if (!plot || (isDrag && !data.drags)) return;
    const area = start.target.getBoundingClientRect();
    const dots = [...plot.querySelectorAll(".scatterlayer .trace:has(.point)")].at(-1);
    const distances = [...(dots?.querySelectorAll(".point") ?? [])].map((dot) => {
      const box = dot.getBoundingClientRect();
      return Math.abs(box.x + box.width / 2 - event.clientX);
    });
    const nearest = Math.min(...distances);
    setTriggerValue("click", {
      pressed: start.clientX - area.x,
      released: (isDrag ? event : start).clientX - area.x,
      width: area.width,
      range: plot.layout.xaxis.range,
      dot: nearest < 20 ? distances.indexOf(nearest) : null,
    });
  };
  document.addEventListener("pointerdown", press, { signal, capture: true });
  document.addEventListener("pointerup", release, { signal, capture: true });
  return () => window.cpdashClicks.signal === signal && window.cpdashClicks.abort();
}
