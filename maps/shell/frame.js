// The map's panes and controls, and the panel's two pages.

const UNITS_PER_DEGREE = 1e5;

// All but the labels lie under Leaflet's overlay pane, so that layers which a user adds stay clickable.
for (const [pane, zIndex] of Object.entries({ backdrop: 300, network: 350, highlight: 380, labels: 450 })) {
  map.createPane(pane).style.zIndex = zIndex;
}
const backdropCanvas = L.canvas({ pane: "backdrop", padding: 0.3 });
const networkCanvas = L.canvas({ pane: "network", padding: 0.3, tolerance: L.Browser.mobile ? 9 : 4 });
const highlightCanvas = L.canvas({ pane: "highlight", padding: 0.3 });
const highlight = L.layerGroup().addTo(map);
const selected = { subject: undefined, opener: undefined, onMapClick: undefined };
let shown;

function unpack(steps) {
  const points = [];
  for (let index = 0, lat = 0, lon = 0; index < steps.length; index += 2) {
    points.push([(lat += steps[index]) / UNITS_PER_DEGREE, (lon += steps[index + 1]) / UNITS_PER_DEGREE]);
  }
  return points;
}

/** Fits the points into what the legend leaves free. */
function fitTo(points, maxZoom = 14) {
  if (!points.length) return;
  if (panelIs("tall")) sizePanel();
  const size = map.invalidateSize().getSize();
  const margin = Math.min(45, size.x / 14, size.y / 14);
  const legend = byId("legend").open && size.x > 500 ? byId("legend").offsetWidth : 0;
  const top = Math.min(70, size.y / 6); // for the tools, or the folded legend
  const padding = { paddingTopLeft: [margin, top], paddingBottomRight: [margin + legend, margin + 12] };
  map.fitBounds(L.latLngBounds(points), { ...padding, maxZoom, animate: false });
}

/** On a phone the panel is "folded", "tall", or neither. */
function sizePanel(size) {
  const { classList } = document.documentElement;
  ["folded", "tall"].forEach((name) => classList.toggle(name, name === size));
  byId("fold").setAttribute("aria-expanded", size !== "folded");
  byId("enlarge").setAttribute("aria-pressed", size === "tall");
}

const panelIs = (size) => document.documentElement.classList.contains(size);

/** Shows `content` in the panel and `layers` over a dimmed map, for a `subject` with an id. With none, the overview. */
function showSelection(content, layers = [], subject = undefined) {
  const [enter, focused] = [leaveEntry(), document.activeElement];
  if (byId("overview").contains(focused)) selected.opener = focused;
  const losesFocus = byId("pages").contains(focused);
  selected.subject = subject;
  highlight.clearLayers();
  layers.forEach((layer) => highlight.addLayer(layer));
  map.getContainer().classList.toggle("has-highlight", layers.length > 0);
  byId("details").replaceChildren(el("div", content));
  byId("details").querySelector("h2")?.setAttribute("tabindex", -1);
  byId("selection").hidden = !content;
  byId("overview").hidden = Boolean(content);
  byId("pages").scrollTop = 0;
  if (content && panelIs("folded")) sizePanel();
  if (!content) shown.onClear?.();
  enter();
  if (losesFocus) (content ? byId("details").querySelector("h2") : selected.opener)?.focus();
  map.fire("selected", { subject });
  redrawLabels();
}

/** Makes a layer answer the pointer. `name` gives its tooltip. */
function clickable(layer, name, onClick) {
  layer.options.bubblingMouseEvents = false;
  return layer.bindTooltip(() => el("span", name), { sticky: true, direction: "top", offset: [0, -10] }).on("click", onClick);
}

function homeControl() {
  const onclick = (event) => (L.DomEvent.stop(event), fitTo(shown.extent));
  const button = el("a", { href: "#", title: "Show the whole network", role: "button", onclick }, "\u2302");
  button.setAttribute("aria-label", button.title);
  return Object.assign(L.control({ position: "topleft" }), { onAdd: () => el("div.leaflet-bar", button) });
}

/**
 * Shows a `view` in place of any earlier one, at the same place and with the same card. It has a `title`, the panel's
 * `overview`, `layers` for the legend, a `search`, the `extent` as points, and an `attribution`. Its `labels` gives
 * the places to name, its `open` shows the card of an id, its `reveal` goes to a community, and its `onClear` is told when
 * no card is shown.
 */
function present(view) {
  const [isFirst, reading] = [!shown, readingState()];
  const hadFocus = byId("pages").contains(document.activeElement);
  shown = view;
  byId("title").textContent = view.title;
  byId("overview").replaceChildren(el("div", view.overview));
  setSearch(view.search);
  if (isFirst) addBaseMapChoice();
  setSwitches(view.layers);
  map.fire("presented");
  if (isFirst) openFrame();
  else withoutRecording(() => reopen(selected.subject?.id));
  if (hadFocus) resumeReading({ ...reading, scroll: 0 });
  drawLayers();
}

function openFrame() {
  byId("legend").open = innerWidth > 900;
  byId("fold").onclick = () => sizePanel(!panelIs("folded") && "folded");
  byId("enlarge").onclick = () => sizePanel(!panelIs("tall") && "tall");
  byId("back").onclick = () => showSelection();
  document.addEventListener("keydown", (event) => event.key === "Escape" && showSelection());
  map.on("click", (event) => (selected.onMapClick ? selected.onMapClick(event) : showSelection()));
  for (const control of [L.control.zoom(), homeControl(), L.control.scale({ imperial: false })]) control.addTo(map);
  map.attributionControl.setPrefix("Leaflet").addAttribution(el("span", shown.attribution).innerHTML);

  // A notebook may load the page while it is hidden and has no size to fit.
  const hasSize = () => map.getContainer().clientWidth > 0 && map.getContainer().clientHeight > 0;
  let fitted = false;
  const resize = () => {
    if (fitted) map.invalidateSize();
    else if ((fitted = hasSize())) restoreFromAddress() || fitTo(shown.extent);
  };
  resize();
  new ResizeObserver(resize).observe(map.getContainer());
  window.fibreplan = { map, switches, highlight }; // for a user's own scripts
}
