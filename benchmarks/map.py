"""The size of the map and the time that it takes to open, for the example and for Colorado."""

import argparse
import shutil
import statistics
import tempfile
import threading
import time
from contextlib import closing
from pathlib import Path

from measure import header, row
from playwright.sync_api import Browser, sync_playwright

from fibreplan.pipeline import plan
from fibreplan.pipeline.editor.server import Server
from fibreplan.pipeline.editor.session import Session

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


def picture_editor(browser: Browser, folder: Path, picture: Path) -> None:
    """Forbid the trench whose cut loses the most of those over 40 km."""
    design = plan()
    trench = design.trenches.query("length_m > 40_000").nlargest(1, "people_cut").iloc[0]
    with closing(Server(0)) as server, closing(Session(design.save(folder))) as session:
        threading.Thread(target=server.serve, args=(session,), daemon=True).start()
        page = browser.new_page(viewport={"width": 1400, "height": 920})
        page.goto(server.address)
        page.fill("#search", trench["id"])
        page.keyboard.press("Enter")
        page.get_by_role("button", name="Forbid", exact=True).click()
        page.click("#sheet-change", timeout=300_000)
        page.click("#sheet-edits")
        page.evaluate("void fibreplan.map.setZoom(7.8, {animate: false}).panBy([0, -130], {animate: false})")
        page.wait_for_timeout(500)
        page.screenshot(path=picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the benchmark data folder (see docs/benchmarks.md)")
    parser.add_argument("--picture", type=Path, help="only save a picture of the example's map, as the README has")
    parser.add_argument("--editor", action="store_true", help="make that a picture of the editor")
    arguments = parser.parse_args()
    regions = {"The example": {}}
    if arguments.data:
        colorado = arguments.data / "colorado"
        regions["Colorado"] = {"roads": colorado / "roads.osm.pbf", "communities": colorado / "communities.csv"}
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        path = Path(folder, "map.html")
        if arguments.picture and arguments.editor:
            picture_editor(browser, Path(folder, "design"), arguments.picture)
            return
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
