"""The course as plain files, built and then opened from a folder: `python -m benchmarks.site [DIR]`.

With DIR, it opens a site that is already there.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page

from benchmarks import browser
from benchmarks.report import table
from cpdash.lessons.course import LESSONS
from cpdash.site.templating import stop_page

# To and fro for a second and a half, a stop at each repaint. Gives the repaints a second.
_SWEEP = """async input => {
  const start = performance.now(), last = Number(input.max);
  let step = 0;
  for (; performance.now() < start + 1500; step++) {
    input.value = Math.abs(step % (2 * last) - last);
    input.dispatchEvent(new Event("input", {bubbles: true}));
    await new Promise(requestAnimationFrame);
  }
  return 1000 * step / (performance.now() - start);
}"""
LONG = 20  # stops. A hand crosses fewer than these too slowly to need a frame at each repaint.


def _drags(page: Page, folder: Path) -> Iterator[list[object]]:
    for name, lesson in LESSONS.items():
        rates: dict[bool, list[float]] = {True: [], False: []}
        for stop in range(1, max(len(lesson.steps), 1) + 1):
            page.goto(f"{(folder / stop_page(lesson, stop)).as_uri()}#tried=1")
            page.wait_for_selector("input[type=range]:enabled")
            for slider in page.locator("input[type=range]").all():
                rates[int(slider.get_attribute("max") or 0) >= LONG].append(slider.evaluate(_SWEEP))
        yield [
            name,
            *(f"{statistics.median(each):.0f} ({min(each):.0f})" if each else "" for each in rates.values()),
        ]


def measure(folder: Path, building: str) -> None:
    with browser.chromium() as chromium:
        page = chromium.new_page(viewport={"width": 1280, "height": 720}, offline=True)
        start = time.perf_counter()
        page.goto((folder / stop_page(next(iter(LESSONS.values())))).as_uri())
        page.wait_for_selector(browser.CHART)
        showing = time.perf_counter() - start
        size = sum(each.stat().st_size for each in folder.rglob("*") if each.is_file())
        header = ["Size, MB", "Built in, s", "First lesson shows in, s"]
        table("The whole site", header, [[f"{size / 1e6:.1f}", building, f"{showing:.1f}"]])
        header = ["Lesson", f"Sliders of over {LONG} stops", "Shorter sliders"]
        table("Frames a second during a drag: the median slider (the slowest)", header, _drags(page, folder))


if __name__ == "__main__":
    if sys.argv[1:]:
        measure(Path(sys.argv[1]).resolve(), "")
    else:
        with tempfile.TemporaryDirectory() as temporary:
            began = time.perf_counter()
            subprocess.run([sys.executable, "-m", "cpdash", "course", temporary], check=True)
            measure(Path(temporary), f"{time.perf_counter() - began:.0f}")
