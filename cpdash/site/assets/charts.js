// What the site's pages share. It follows live.js in one script, and uses its `stage`, `charts`, `decode` and `play`.

const page = JSON.parse(document.getElementById("page").textContent);
const find = selector => document.querySelector(selector);

// These colours suit both themes, and course.css gives the text its own.
const axis = {gridcolor: "#8793A033", showline: false, tickfont: {size: 12}};
const template = {
  layout: {
    paper_bgcolor: "#0000", plot_bgcolor: "#0000", font: {family: "system-ui, sans-serif"},
    modebar: {bgcolor: "#0000", color: "#8793A0", activecolor: "#2B8CD6"},
    xaxis: {...axis, showgrid: false}, yaxis: axis,
  },
};

// Draws a frame afresh. `widths` are the shares of a row, which by default holds all the charts equally.
function draw({pool}, frame, widths = []) {
  const holders = stage().children, count = frame.charts.length;
  if (holders.length !== count) {
    charts().forEach(Plotly.purge);
    stage().innerHTML = '<div role="figure"><div></div></div>'.repeat(count);
  }
  const shares = widths.length ? widths : Array(count).fill(1);
  stage().style.setProperty("--columns", shares.map(share => `minmax(0, ${share}fr)`).join(" "));
  frame.charts.forEach(({look, ranges, moving, description}, index) => {
    const {data, layout} = decode(pool[look]), holder = holders[index];
    moving.forEach((fields, trace) => Object.keys(fields).forEach(key => data[trace][key] = decode(pool[fields[key]])));
    for (const [name, range] of Object.entries(decode(pool[ranges]))) layout[name].range = range;
    holder.ariaLabel = decode(pool[description])[0];
    holder.style.height = `${layout.height}px`;
    const config = {...page.config, responsive: true, staticPlot: Boolean(page.pointer)};
    Plotly.react(holder.firstChild, data, {...layout, template}, config);
  });
}

function loadFrames() {
  return new Promise((resolve, reject) => {
    window.cpdashFrames = text => {
      const letters = atob(text), bytes = new Uint8Array(letters.length);
      for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
      resolve(new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json());
    };
    document.head.append(Object.assign(document.createElement("script"), {src: page.frames, onerror: reject}));
  });
}

// Puts a handle at a stop. The player watches aria-valuetext, as it does in the app.
function setHandle(handle, stop) {
  const input = inputOf(handle);
  input.value = stop;
  input.setAttribute("aria-valuetext", input.previousElementSibling.textContent = handle.labels[stop]);
}

// Has the app's player follow `handles`, from the picture just drawn. It calls `released` after a drag on a chart.
let turn = 0;
function follow(handles, packs, pointer, released) {
  const data = {handles, packs, pointer, speak: true, turn: ++turn};
  play({parentElement: find("#player"), data, setTriggerValue: name => name === "released" && released()});
}

// A page's whole state is in its address, after the #, so that links, a reload and Back all show what they should.
const address = () => new URLSearchParams(location.hash.slice(1));

function keepAddress(render) {
  addEventListener("popstate", render);
  return state => {
    const hash = `#${new URLSearchParams(Object.entries(state).filter(([, value]) => value))}`;
    if (hash !== (location.hash || "#")) history.pushState(null, "", hash);
    render();
  };
}
