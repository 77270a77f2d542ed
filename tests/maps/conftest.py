import shutil

import pytest

TO_PIXELS = """([lon, lat]) => {
    const point = fibreplan.map.latLngToContainerPoint([lat, lon]);
    const box = fibreplan.map.getContainer().getBoundingClientRect();
    return [point.x + box.x, point.y + box.y];
}"""
COLOUR_AT = """([pane, x, y]) => {
    const canvas = fibreplan.map.getPane(pane).querySelector("canvas");
    const copy = new OffscreenCanvas(innerWidth, innerHeight).getContext("2d");
    const box = canvas?.getBoundingClientRect();
    if (canvas) copy.drawImage(canvas, box.x, box.y, box.width, box.height);
    const [red, green, blue, alpha] = copy.getImageData(x, y, 1, 1).data;
    return alpha ? "#" + [red, green, blue].map((it) => it.toString(16).padStart(2, "0")).join("") : null;
}"""


class View:
    """A page as a user meets it. Positions are longitude and latitude."""

    def __init__(self, page, url):
        self.page = page
        self.errors = []
        self.requests = []
        page.set_default_timeout(10_000)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        own = url.partition("?")[0]
        page.on("request", lambda request: request.url.startswith(own) or self.requests.append(request.url))
        page.route(lambda other: other.startswith("http") and not other.startswith(own), lambda route: route.abort())
        page.goto(url)
        self.settle()

    def settle(self):
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def pixels(self, lonlat):
        return self.page.evaluate(TO_PIXELS, list(lonlat))

    def click(self, lonlat):
        self.page.mouse.click(*self.pixels(lonlat))
        self.settle()

    def look_at(self, lonlat):
        self.page.evaluate("([lon, lat]) => void fibreplan.map.setView([lat, lon], 12, {reset: true})", list(lonlat))
        self.settle()

    def colour_at(self, lonlat, pane="network"):
        self.settle()
        return self.page.evaluate(COLOUR_AT, [pane, *self.pixels(lonlat)])

    def shows(self, lonlat):
        return self.page.evaluate("([lon, lat]) => fibreplan.map.getBounds().contains([lat, lon])", list(lonlat))

    def find(self, text):
        self.page.fill("#search", text)
        self.page.keyboard.press("Enter")
        self.settle()

    def text(self, selector="#details"):
        return " ".join(self.page.inner_text(selector).split())


@pytest.fixture(scope="session")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if found is None:
        pytest.skip("Chromium is not installed")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def visit(browser):
    """Opens an address. Any error, or request for another address, that is left at the end fails the test."""
    views = []

    def open_page(url, width=1300, height=850):
        context = browser.new_context(viewport={"width": width, "height": height}, offline=url.startswith("file"))
        views.append(View(context.new_page(), url))
        return views[-1]

    yield open_page
    for view in views:
        view.page.context.close()
        assert (view.errors, view.requests) == ([], [])


@pytest.fixture
def show(visit, tmp_path):
    """Opens a folium map or some markup from disk, offline."""

    def open_page(content, *size):
        path = tmp_path / f"page{len(list(tmp_path.glob('page*')))}.html"
        path.write_text(content if isinstance(content, str) else content.get_root().render(), encoding="utf-8")
        return visit(path.as_uri(), *size)

    return open_page
