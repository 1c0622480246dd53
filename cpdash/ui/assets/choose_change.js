// Reports a click on a change's dot or rule. Streamlit passes on no clicks while a drag selects a range.
export default function ({ setTriggerValue }) {
  window.cpdashClicks?.abort();
  const { signal } = (window.cpdashClicks = new AbortController());
  let down = null;
  const press = (event) => (down = event.target.closest?.(".st-key-chart .nsewdrag") ? event : null);
  const release = (event) => {
    if (!down || Math.abs(event.clientX - down.clientX) > 5) return;
    const dots = [...document.querySelectorAll(".st-key-chart .scatterlayer .trace:has(.point)")].at(-1);
    const distances = [...(dots?.querySelectorAll(".point") ?? [])].map((dot) => {
      const box = dot.getBoundingClientRect();
      return Math.abs(box.x + box.width / 2 - event.clientX);
    });
    const nearest = Math.min(...distances);
    if (nearest < 20) setTriggerValue("chosen", { row: distances.indexOf(nearest) });
  };
  document.addEventListener("pointerdown", press, { signal, capture: true });
  document.addEventListener("pointerup", release, { signal, capture: true });
  return () => window.cpdashClicks.signal === signal && window.cpdashClicks.abort();
}
