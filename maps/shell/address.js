// Keeps the place, the card and the focus in the page's history, so that Back and a reload return to them.

let isRestoring = false;
const CONTROLS = "#panel :is(button, input, summary, h2)";
const nameOfControl = (element) => element.id || element.name || element.textContent;
const isVisible = (element) => element.getClientRects().length > 0;

/** A notebook's frame has no address of its own, and refuses. */
function record(method, state = history.state) {
  if (isRestoring || isPrinting()) return;
  const { lat, lng } = map.getCenter();
  const fields = new URLSearchParams({ at: [lat.toFixed(5), lng.toFixed(5), map.getZoom().toFixed(1)].join("_") });
  if (selected.subject?.id) fields.set("card", selected.subject.id);
  try {
    history[method](state, "", `#${fields}`);
  } catch (error) {
    if (error.name !== "SecurityError") throw error;
  }
}

const readingState = () => ({
  focus: document.activeElement.matches(CONTROLS) ? nameOfControl(document.activeElement) : history.state?.focus,
  scroll: byId("pages").scrollTop,
});

/** Call this before the selection changes, and what it returns afterwards. */
function leaveEntry() {
  const earlier = selected.subject?.id;
  record("replaceState", readingState());
  return () => selected.subject?.id !== earlier && record("pushState", null);
}

function withoutRecording(change) {
  isRestoring = true;
  try {
    change();
  } finally {
    isRestoring = false;
  }
}

/** Returns whether the address names a place. */
function restoreFromAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const [lat, lng, zoom] = (fields.get("at") ?? "").split("_").map(parseFloat);
  const hasPlace = [lat, lng, zoom].every(Number.isFinite);
  if (!hasPlace) return false;
  withoutRecording(() => {
    map.setView([lat, lng], zoom, { reset: true });
    reopen(fields.get("card"));
  });
  resumeReading(history.state ?? {});
  return true;
}

function resumeReading({ focus, scroll = 0 }) {
  const controls = [...document.querySelectorAll(CONTROLS)].filter(isVisible);
  const focused = controls.find((control) => nameOfControl(control) === focus);
  (focused ?? byId("details").querySelector("h2") ?? (focus && byId("pages")))?.focus?.({ preventScroll: true });
  byId("pages").scrollTop = scroll;
}

/** Shows the card of an id where the map is now, or the overview if nothing has that id. */
function reopen(id) {
  showSelection();
  if (id) shown.open?.(id);
}

addEventListener("popstate", restoreFromAddress);
document.addEventListener("focusin", () => shown && record("replaceState", readingState()));
map.on("moveend", () => record("replaceState"));
