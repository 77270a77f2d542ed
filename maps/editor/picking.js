// Lets the planner point at places: with a pointer, or by moving the map under a cross and pressing Enter.

const LEEWAY_PIXELS = 12;
const SKETCH = { color: INK, weight: 2.5, dashArray: "5 5", fillOpacity: 0.08, interactive: false };

const positionOf = ({ lat, lng }) => [lng, lat];
const leewayAt = (place) => Math.min(map.distance(place, map.unproject(map.project(place).add([LEEWAY_PIXELS, 0]))), 1e5);
const button = (text, onclick, properties) => el("button.tool", { type: "button", onclick, ...properties }, text);
const prompter = el("div.prompter", { hidden: true, role: "group" });
const sketch = L.layerGroup().addTo(map);
let picking;

/** Asks for one point or, with `least`, for a line or an area. `onDone` gets the points, and `more` joins the prompt. */
function pick({ prompt, least, isArea, more, onDone }) {
  endPicking();
  const finish = button("Finish", finishPicking, { disabled: true });
  picking = { points: [], least, isArea, onDone, finish, opener: document.activeElement };
  const keys = `By keyboard, move the map with the arrows and press Enter${least ? "; Enter twice finishes, and Backspace takes a point back" : ""}.`;
  prompter.replaceChildren(
    el("div", el("b", { role: "status" }, prompt), el("p.muted", keys), more),
    el("div.buttons", least && finish, button("Cancel", endPicking)),
  );
  showPicking(true);
  map.getContainer().focus();
}

function showPicking(isOn) {
  prompter.hidden = !isOn;
  selected.onMapClick = isOn && (({ latlng }) => addPoint(latlng));
  map.getContainer().classList.toggle("picking", isOn);
  sketch.clearLayers();
}

function endPicking() {
  const opener = picking?.opener;
  picking = undefined;
  showPicking(false);
  opener?.focus();
}

function finishPicking() {
  const { points, least, onDone } = picking;
  if (points.length < (least ?? 1) || !mayAsk()) return;
  endPicking();
  onDone(points);
}

function drawSketch() {
  const { points, isArea, least, finish } = picking;
  const dots = points.map((point) => L.circleMarker(point, { ...SKETCH, radius: 3, dashArray: null, fillOpacity: 1 }));
  sketch.clearLayers();
  [(isArea ? L.polygon : L.polyline)(points, SKETCH), ...dots].forEach((layer) => sketch.addLayer(layer));
  finish.disabled = points.length < least;
}

/** The same point again, as in a double click, finishes. */
function addPoint(place) {
  const last = picking.points.at(-1);
  if (last && picking.least && map.project(last).distanceTo(map.project(place)) < 4) return finishPicking();
  picking.points = picking.least ? [...picking.points, place] : [place];
  return picking.least ? drawSketch() : finishPicking();
}

/** Clicks whatever is under the cross. */
function clickCentre() {
  const { x, y, width, height } = map.getContainer().getBoundingClientRect();
  const where = { bubbles: true, clientX: x + width / 2, clientY: y + height / 2 };
  map.getPane("network").querySelector("canvas")?.dispatchEvent(new MouseEvent("click", where));
}

function onPickingKey(event) {
  const isOnMap = event.target === map.getContainer();
  if (event.key === "Enter" && isOnMap) picking ? addPoint(map.getCenter()) : clickCentre();
  else if (event.key === "Escape" && picking) endPicking();
  else if (event.key === "Backspace" && picking && isOnMap) picking.points.pop(), drawSketch();
  else return;
  event.preventDefault();
  event.stopPropagation();
}

// Settled as a press begins, since the double click that finishes a line comes only after its end.
addEventListener("pointerdown", () => map.doubleClickZoom[picking ? "disable" : "enable"](), { capture: true });
document.addEventListener("keydown", onPickingKey, { capture: true });
for (const type of ["keydown", "pointerdown"]) {
  addEventListener(type, () => document.documentElement.classList.toggle("by-keyboard", type === "keydown"), { capture: true });
}
map.getContainer().setAttribute("aria-label", "The map. The arrow keys move it, and Enter chooses what is at its centre.");
