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
const selected = { onClear: () => {} };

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
  const size = map.invalidateSize().getSize();
  const margin = Math.min(45, size.x / 14, size.y / 14);
  const legend = byId("legend").open && size.x > 500 ? byId("legend").offsetWidth : 0;
  const top = legend ? margin : Math.min(60, size.y / 6);
  const padding = { paddingTopLeft: [margin, top], paddingBottomRight: [margin + legend, margin + 12] };
  map.fitBounds(L.latLngBounds(points), { ...padding, maxZoom, animate: false });
}

function foldPanel(folded) {
  document.documentElement.classList.toggle("folded", folded);
  byId("fold").setAttribute("aria-expanded", !folded);
}

/** Shows `content` in the panel and `layers` over a dimmed map. With neither, back to the overview. */
function showSelection(content, layers = []) {
  highlight.clearLayers();
  layers.forEach((layer) => highlight.addLayer(layer));
  map.getContainer().classList.toggle("has-highlight", layers.length > 0);
  byId("details").replaceChildren(el("div", content));
  byId("selection").hidden = !content;
  byId("overview").hidden = Boolean(content);
  byId("pages").scrollTop = 0;
  if (content) foldPanel(false);
  else selected.onClear();
}

/** Makes a layer answer the pointer. `name` gives its tooltip. */
function clickable(layer, name, onClick) {
  layer.options.bubblingMouseEvents = false;
  return layer.bindTooltip(() => el("span", name), { sticky: true, direction: "top", offset: [0, -10] }).on("click", onClick);
}

function homeControl(extent) {
  const onclick = (event) => (L.DomEvent.stop(event), fitTo(extent));
  const button = el("a", { href: "#", title: "Show the whole network", role: "button", onclick }, "\u2302");
  button.setAttribute("aria-label", button.title);
  return Object.assign(L.control({ position: "topleft" }), { onAdd: () => el("div.leaflet-bar", button) });
}

/** Call this once the legend is filled, and before any layer is drawn. `extent` has the points to show. */
function openFrame({ title, overview, extent, attribution }) {
  byId("title").textContent = title;
  byId("overview").append(el("div", overview));
  byId("legend").open = innerWidth > 900;
  byId("fold").onclick = () => foldPanel(!document.documentElement.classList.contains("folded"));
  byId("back").onclick = () => showSelection();
  document.addEventListener("keydown", (event) => event.key === "Escape" && showSelection());
  map.on("click", () => showSelection());
  for (const control of [L.control.zoom(), homeControl(extent), L.control.scale({ imperial: false })]) {
    control.addTo(map);
  }
  map.attributionControl.setPrefix("Leaflet").addAttribution(el("span", attribution).innerHTML);

  // A notebook may load the page while it is hidden and has no size to fit.
  const hasSize = () => map.getContainer().clientWidth > 0 && map.getContainer().clientHeight > 0;
  let fitted = false;
  const resize = () => {
    if (fitted) map.invalidateSize();
    else if ((fitted = hasSize())) fitTo(extent);
  };
  resize();
  new ResizeObserver(resize).observe(map.getContainer());
}
