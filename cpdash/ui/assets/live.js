// Plays the frames of cpdash/lessons/frames.py while a slider, or the chart itself, is dragged.
// The static course (cpdash/site) runs this same script, on a page with the same class names.
// It leans on undocumented hooks: the range input inside Streamlit's slider, and the insides of the Plotly that
// Streamlit bundles, which no pin of ours holds still. Without those, the page repaints on release, and says so.

const stage = () => document.querySelector(".st-key-stage");
const charts = () => [...document.querySelectorAll(".st-key-stage .js-plotly-plot")];
const inputOf = ({key, handle}) => document.querySelectorAll(`.st-key-${key} input[type=range]`)[handle];
// A request names the present page, so one sent just after a click on a link would blank the next page.
// That click may come before this script starts, so look for its traces rather than listen for it.
const leaving = () => [...document.querySelectorAll("a[href]:is(:hover, :focus)")]
  .some(link => link.origin === location.origin && link.pathname !== location.pathname);

const canFollow = chart => window.Plotly?.react && chart._fullLayout?._plots && chart.calcdata
  && chart._fullData?.every(trace => trace._module?.calc || !trace.visible);

// Moves a handle as a drag would, without telling the server.
function place(input, stop) {
  if (!input) return;
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(input, stop + Number(input.min));
  input.dispatchEvent(new Event("input", {bubbles: true}));
}

function decode(text) {
  if (/^[[{]/.test(text)) return JSON.parse(text);
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

function outline({x, y}, {xaxis, yaxis}) {
  let path = "", pen = "M";
  for (let i = 0; i < y.length; i++) {
    const across = xaxis.c2p(x[i]), up = yaxis.c2p(y[i]), drawn = Number.isFinite(across + up);
    if (drawn) path += `${pen}${across},${up}`;
    pen = drawn ? "L" : "M";
  }
  return path;
}

// Moves these traces alone. Plotly's public animate() first checks the whole figure, at several times the cost.
function move(chart, updates) {
  for (const [index, update] of updates) {
    const trace = chart._fullData[index], plot = chart._fullLayout._plots[trace.xaxis + trace.yaxis];
    Object.assign(trace, update, {_length: (update.x ?? trace.x).length});
    const points = chart.calcdata[index] = trace._module.calc(chart, trace);
    Object.assign(points[0], {trace, t: points[0].t ?? {}});
    const {xaxis, yaxis} = plot, {x, y} = trace;
    const drawn = plot.plot.selectAll(".trace").filter(([first]) => first.trace.index === index);
    const lines = drawn.selectAll(".js-line"), marks = drawn.selectAll("path.point, .point path");
    if (trace.type === "bar") {
      trace._module.crossTraceCalc(chart, plot);
      marks.attr("d", (_, i) => {
        const {p0, p1} = points[i];
        return `M${xaxis.c2p(p0)},${yaxis.c2p(0)}V${yaxis.c2p(y[i])}H${xaxis.c2p(p1)}V${yaxis.c2p(0)}Z`;
      });
    } else if (lines.size()) {
      lines.attr("d", (_, piece) => piece ? "" : outline(trace, plot));
      drawn.select(".js-fill").attr("d", () => `${outline(trace, plot)}Z`);
    } else if (marks.size() === y.length && y.every(Number.isFinite)) {
      marks.attr("transform", (_, i) => `translate(${xaxis.c2p(x[i])},${yaxis.c2p(y[i])})`);
    } else {
      trace._module.plot(chart, plot, [points], plot.plot.select(".scatterlayer"), {duration: 0});
    }
  }
}

function paint(chart, pool, {look, ranges, moving}, reveal) {
  const last = chart.painted, same = last?.pool === pool && last.look === look && last.data === chart.data;
  const spec = same ? chart : decode(pool[look]), updates = new Map();
  moving.forEach((fields, index) => {
    const trail = reveal?.name === spec.data[index].name;
    const changed = Object.keys(fields).filter(key => !same || trail || fields[key] !== last.moving[index][key]);
    const update = Object.fromEntries(changed.map(key => [key, decode(pool[fields[key]])]));
    if (trail) update.y = update.y.map((y, i) => reveal.from <= update.x[i] && update.x[i] <= reveal.to ? y : NaN);
    if (changed.length) updates.set(index, update);
    Object.assign(spec.data[index], update);
  });
  // Error bars are placed for the whole figure at once, and an empty trace has no drawing to update.
  const movable = ([index, {x}]) => chart._fullData[index].visible && x?.length !== 0 && !moving[index].error_y;
  let quick = same && [...updates].every(movable);
  try {
    if (quick) move(chart, updates);
    if (quick && ranges !== last.ranges) {
      const old = decode(pool[last.ranges]);
      const axes = Object.entries(decode(pool[ranges])).filter(([axis, range]) => `${range}` !== `${old[axis]}`);
      Plotly.relayout(chart, Object.fromEntries(axes.map(([axis, range]) => [`${axis}.range`, range])));
    }
  } catch (error) {
    console.warn("cpdash: falling back to slower frames", error);
    quick = false;
  }
  if (!quick) {
    const {layout} = decode(pool[look]);
    for (const [axis, range] of Object.entries(decode(pool[ranges]))) layout[axis].range = range;
    Plotly.react(chart, spec.data.map(trace => ({...trace})), {...chart.layout, ...layout});
  }
  chart.painted = {pool, look, ranges, moving, data: chart.data};
}

function start(root) {
  const sentence = root.appendChild(Object.assign(document.createElement("p"), {className: "live-sentence"}));
  const packs = new Map(), stopping = new AbortController(), listening = {signal: stopping.signal};
  let data, send, asked, near, held, passed, shown, due, pressed;

  const position = handle => {
    if (held !== undefined && handle.key === data.pointer.key) return held;
    const input = inputOf(handle);
    return input ? input.value - inputOf({key: handle.key, handle: 0}).min : handle.stop;
  };

  const pass = stop => passed = [Math.min(stop, ...passed), Math.max(stop, ...passed)];

  function say(html) {
    sentence.innerHTML = html;
    root.closest(".st-key-reading")?.toggleAttribute("data-live", Boolean(html));
  }

  function ask(tag) {
    if (tag && tag !== asked && !packs.has(tag) && !leaving()) send("wanted", asked = tag);
  }

  function show() {
    due = false;
    const moved = data.handles.filter(handle => position(handle) !== handle.stop);
    const handle = moved[0] ?? shown?.handle, pack = packs.get(handle?.tag);
    const stop = handle && position(handle), frame = pack?.frames[stop], {pointer} = data;
    // Frames hold the other sliders where the server last saw them.
    const follows = moved.length < 2 && frame?.charts.length === charts().length && charts().every(canFollow);
    stage()?.toggleAttribute("data-waiting", Boolean(pressed && moved.length && !follows));
    if (!pack) ask(handle?.tag);
    if (!follows || frame === shown?.frame) return;
    let reveal;
    if (handle.key === pointer?.key) {
      pass(stop);
      reveal = {name: pointer.trail, from: pointer.places[passed[0]], to: pointer.places[passed[1]]};
    }
    charts().forEach((chart, index) => paint(chart, pack.pool, frame.charts[index], reveal));
    say(data.speak && moved.length ? frame.sentence : "");
    shown = {handle, frame};
  }

  function schedule() {
    if (!due) due = requestAnimationFrame(show);
  }

  function approach({target, clientX}) {
    const keyed = ({key}) => target.closest?.(key === data.pointer?.key ? `.st-key-${key}, .st-key-stage` : `.st-key-${key}`);
    const distance = handle => inputOf(handle) === target ? 0 : Math.abs(inputOf(handle)?.getBoundingClientRect().x - clientX) || Infinity;
    near = data.handles.filter(keyed).sort((a, b) => distance(a) - distance(b))[0];
    ask(near?.tag);
  }

  // From the public layout alone, so that a click on the chart works whatever becomes of the frames.
  function point({clientX}) {
    const chart = charts()[0], {left, width} = chart.getBoundingClientRect();
    const {margin: {l, r}, xaxis: {range: [low, high]}} = chart.layout;
    const x = low + (high - low) * (clientX - left - l) / (width - l - r);
    const gaps = data.pointer.places.map(each => Math.abs(each - x));
    pass(held = gaps.indexOf(Math.min(...gaps)));
    place(inputOf({key: data.pointer.key, handle: 0}), held);
    schedule();
  }

  function grab(event) {
    const chart = charts()[0];
    if (!data.pointer || event.button || !chart?.layout || !chart.parentElement.contains(event.target)) return;
    const {top, bottom} = chart.getBoundingClientRect(), {t, b} = chart.layout.margin;
    if (event.clientY < top + t || event.clientY > bottom - b) return;
    event.preventDefault();
    const drag = new AbortController(), during = {signal: AbortSignal.any([drag.signal, stopping.signal])};
    root.dragging = true;
    point(event);
    addEventListener("pointermove", point, during);
    for (const name of ["pointerup", "pointercancel"]) {
      addEventListener(name, () => {
        drag.abort();
        root.dragging = false;
        if (name === "pointerup") return send("released", [held, held, ...passed]);
        held = undefined;  // the finger is scrolling the page
        const handle = data.handles.find(({key}) => key === data.pointer.key);
        place(inputOf(handle), handle.stop);
        schedule();
      }, during);
    }
  }

  const observer = new MutationObserver(schedule);
  observer.observe(document.body, {subtree: true, attributeFilter: ["aria-valuetext"]});
  for (const name of ["pointerover", "focusin"]) addEventListener(name, approach, listening);
  addEventListener("pointerdown", grab, listening);
  for (const name of ["pointerdown", "pointerup", "pointercancel"]) {
    addEventListener(name, ({target}) => {
      pressed = name === "pointerdown" && target.closest?.("[data-testid=stSlider], .st-key-stage");
      schedule();
    }, {...listening, capture: true});
  }

  return {
    update(component) {
      const {packs: arrived, ...now} = component.data;
      send = component.setTriggerValue;
      for (const [tag, pack] of Object.entries(arrived)) packs.set(tag, pack);
      if (JSON.stringify(now) !== JSON.stringify(data)) {  // the server has drawn the page afresh
        const tags = now.handles.map(handle => handle.tag);
        for (const tag of packs.keys()) if (!tags.includes(tag)) packs.delete(tag);
        if (!root.dragging || !now.pointer) [held, passed] = [undefined, now.pointer?.traced ?? []];
        shown = asked = undefined;
        say("");
        charts().forEach(chart => delete chart.painted);
      }
      data = now;
      stage()?.toggleAttribute("data-pointer", Boolean(data.pointer));
      const still = data.handles.find(({key, handle}) => key === near?.key && handle === near.handle);
      ask(still?.tag && !packs.has(still.tag) ? still.tag : data.first);
      schedule();
    },
    stop() {
      stopping.abort();
      observer.disconnect();
      cancelAnimationFrame(due);
      say("");
      sentence.remove();
      delete root.player;
    },
  };
}

// Streamlit calls this again with each run's data, and its clean-up only when the component leaves the page.
export default function play(component) {
  const player = component.parentElement.player ??= start(component.parentElement);
  player.update(component);
  return player.stop;
}
