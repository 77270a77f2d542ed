"""The size of the map and the time that it takes to open, for the example and for Colorado."""

import argparse
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from measure import header, row
from playwright.sync_api import Browser, sync_playwright

from fibreplan.pipeline import plan

QUICK_SECONDS = 3  # a longer search would not change the page's size
OPENINGS = 5


def seconds_to_open(browser: Browser, path: Path, picture: Path | None = None) -> float:
    """Until the names are on the map, which are drawn last."""
    with browser.new_context(viewport={"width": 1400, "height": 920}, offline=True) as context:
        page = context.new_page()
        started = time.perf_counter()
        page.goto(path.as_uri())
        page.wait_for_selector(".place-label")
        seconds = time.perf_counter() - started
        if picture:
            page.screenshot(path=picture)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the benchmark data folder (see docs/benchmarks.md)")
    parser.add_argument("--picture", type=Path, help="only save a picture of the example's map, as the README has")
    arguments = parser.parse_args()
    regions = {"The example": {}}
    if arguments.data:
        colorado = arguments.data / "colorado"
        regions["Colorado"] = {"roads": colorado / "roads.osm.pbf", "communities": colorado / "communities.csv"}
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        path = Path(folder, "map.html")
        if arguments.picture:
            plan().map().save(path)
            seconds_to_open(browser, path, arguments.picture)
            return
        header("Region", "Page, MB", "Opens in, s")
        for name, inputs in regions.items():
            plan(**inputs, time_limit=QUICK_SECONDS).map().save(path)
            seconds = statistics.median(seconds_to_open(browser, path) for _ in range(OPENINGS))
            row(name, f"{path.stat().st_size / 1e6:.1f}", f"{seconds:.1f}")


if __name__ == "__main__":
    main()
