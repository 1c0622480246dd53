"""The dashboard as Chromium sees it: `python -m benchmarks.dashboard [repaint drag figures upload]`."""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil
from playwright.sync_api import Page

from benchmarks import browser
from benchmarks.browser import CHART, CHART_AREA, IDLE, choose_figure, hold, track, visit
from benchmarks.reading import sample_frame
from benchmarks.report import table
from cpdash.figures import FIGURES
from cpdash.ui.shell import PAGES

TRIVIAL = (sys.executable, "-m", "streamlit", "run", "benchmarks/trivial_page.py")
# Notches from the default. Each is new to the caches, and clear of the handle where the last one left it.
OFFSETS = (-4, 2, -3, 3, -2, 4, -1, 5, 1)

# Resolves when the script has finished and every chart has been drawn afresh, timed from the release.
_WATCH = """() => {
  const charts = () => [...document.querySelectorAll('.js-plotly-plot')];
  const old = charts().map(chart => chart.data);
  window.repaint = new Promise(done => addEventListener('pointerup', event => {
    setTimeout(() => done(NaN), 20000);
    const check = () => {
      const fresh = charts().filter(chart => chart._fullData && !old.includes(chart.data));
      const finished = fresh.length == old.length && document.querySelector('IDLE');
      requestAnimationFrame(finished ? () => done(performance.now() - event.timeStamp) : check);
    };
    check();
  }, {once: true, capture: true}));
}""".replace("IDLE", IDLE)


DRAGS = [
    ("game", "chart"),
    ("simulate", "size"),
    ("simulate", "location"),
    ("simulate?view=Drag+the+split", "chart"),
    ("thresholds", "alpha"),
    ("false_positives", "segment_b"),
    ("power", "size"),
    ("power?view=Two+distributions", "size"),
    ("estimation", "size"),
    ("multiple_changes", "first"),
    ("multiple_changes", "window"),
    ("model_error", "rho"),
    ("other_models", "rise"),
]
_STOPS = """control => {
  const input = document.querySelector(control).querySelector('input');
  return input ? input.max - input.min + 1 : 99;
}"""
# To and fro for three seconds, a stop at each repaint. A frame counts if a chart's drawing has changed.
_SWEEP = """async ([box, stops]) => {
  let step = 0, frames = 0, changed = false;
  const watcher = new MutationObserver(() => changed = true), drawing = {attributeFilter: ['d', 'transform']};
  watcher.observe(document.querySelector('.st-key-stage'), {...drawing, subtree: true});
  const start = performance.now();
  for (; performance.now() < start + 3000; step++) {
    const share = Math.abs(step % (2 * stops - 2) - stops + 1) / (stops - 1), x = box.x + box.width * share;
    const place = {pageX: x, clientX: x, clientY: box.y, pointerId: 1, pointerType: 'mouse', bubbles: true};
    document.body.dispatchEvent(new PointerEvent('pointermove', place));
    await new Promise(requestAnimationFrame);
    frames += changed;
    changed = false;
  }
  const seconds = (performance.now() - start) / 1000;
  return {frames: frames / seconds, moves: step / seconds};
}"""


def _repaint_ms(page: Page, url: str) -> float:
    visit(page, url)
    slider = (
        page.locator(".st-key-n, .st-key-first").locator("[data-rac][data-orientation]").last.bounding_box()
    )
    assert slider is not None
    handle = page.locator(".st-key-n input, .st-key-first input")
    start, last = int(handle.input_value()), int(handle.get_attribute("max") or 0)
    times = []
    for offset in OFFSETS:
        page.mouse.move(
            slider["x"] + 1 + (slider["width"] - 2) * (start + offset) / last,
            slider["y"] + slider["height"] / 2,
        )
        page.mouse.down()
        page.wait_for_timeout(500)
        page.evaluate(_WATCH)
        page.mouse.up()
        times.append(page.evaluate("window.repaint"))
    return float(statistics.median(times))


def repaint(page: Page) -> None:
    def rows(app: str, trivial: str) -> Iterator[list[object]]:
        for name in list(PAGES["Learn"])[1:-1]:  # the game and the real series have no length to move
            fresh, cached = (_repaint_ms(page, f"{app}/{name}") for _ in range(2))
            charts = page.locator(".js-plotly-plot").count()
            base = _repaint_ms(page, f"{trivial}/?charts={charts}")
            yield [name, charts, f"{fresh:.0f}", f"{base:.0f}", f"{fresh / base:.1f}", f"{cached / base:.1f}"]

    with browser.server() as app, browser.server(TRIVIAL) as trivial:
        header = ["Page", "Charts", "ms", "Trivial page, ms", "Ratio", "Ratio once cached"]
        table("Slider release to repaint, median of 9 uncached values", header, rows(app.url, trivial.url))


def drag(page: Page) -> None:
    def rows(url: str) -> Iterator[list[object]]:
        for link, key in DRAGS:
            visit(page, f"{url}/{link}")
            control = CHART_AREA if key == "chart" else track(key)
            hold(page, control)
            path = [page.locator(control).bounding_box(), page.evaluate(_STOPS, control)]
            frames = page.evaluate(_SWEEP, path)["frames"]
            page.evaluate("delete window.Plotly")  # the player then does nothing
            alone = page.evaluate(_SWEEP, path)["moves"]
            page.mouse.up()
            yield [link, key, page.locator(".js-plotly-plot").count(), f"{frames:.0f}", f"{alone:.0f}"]

    with browser.server() as app:
        header = ["Page", "Dragged", "Charts", "Frames a second", "The handle alone"]
        table("During a drag, at the defaults", header, rows(app.url))


def figures(page: Page) -> None:
    def rows(url: str) -> Iterator[list[object]]:
        visit(page, url)
        for number in FIGURES:
            visit(page, f"{url}/figures?figure={11 if number == 10 else 10}&f10_seed=1&f11_seed=1")
            start, final = time.perf_counter(), f".st-key-figure_{number}_1 {CHART}"
            choose_figure(page, number)
            page.wait_for_selector(f"{final}, .st-key-sketch_1 {CHART}")
            first = time.perf_counter() - start
            page.wait_for_selector(final)
            yield [number, f"{first:.1f}", f"{time.perf_counter() - start:.1f}"]

    with browser.server() as app:
        table("From choosing a figure, uncached, s", ["Figure", "First picture", "Final"], rows(app.url))


def upload(page: Page) -> None:
    frame = sample_frame(10**6)
    frame.loc[600_000:, "value"] += 1
    with tempfile.TemporaryDirectory() as folder, browser.server() as app:
        file = Path(folder) / "million.csv"
        frame.to_csv(file, index=False)
        visit(page, app.url)
        page.get_by_text("Upload", exact=True).click()
        start, peak = time.perf_counter(), 0
        page.locator("input[type=file]").set_input_files(file)
        while not page.locator(".st-key-verdict", has_text="February 2021").count():
            peak = max(peak, psutil.Process(app.pid).memory_info().rss)
            if time.perf_counter() - start > 120:
                raise TimeoutError("No verdict after two minutes.")
            page.wait_for_timeout(20)
        seconds = time.perf_counter() - start
        traces = "(document.querySelector('.js-plotly-plot')?._fullData ?? [])"
        longest = f"Math.max(...{traces}.map(trace => trace.y.length))"
        page.wait_for_function(f"{longest} > 1000")
        points = page.evaluate(longest)
    header = ["Upload to verdict, s", "Server's peak memory, MB", "Most points in a trace"]
    table("A million-row CSV", header, [[f"{seconds:.1f}", f"{peak / 1e6:.0f}", f"{points:,}"]])


if __name__ == "__main__":
    os.environ["CPDASH_WARM"] = "0"  # these are timings of one visitor with nothing cached
    measures = {measure.__name__: measure for measure in (repaint, drag, figures, upload)}
    with browser.chromium() as chromium:
        for chosen in sys.argv[1:] or measures:
            measures[chosen](chromium.new_page(viewport={"width": 1280, "height": 720}))
