// The legend, whose headings are the layer switches.

const switches = new Map();
const wasOn = new Map();

/** Puts some layers in the place of all others. One that has an earlier one's name stays on or off. */
function setSwitches(layers) {
  switches.forEach(({ group, entry, box }, name) => (wasOn.set(name, box.checked), group.remove(), entry.remove()));
  switches.clear();
  addSwitches(layers);
}

const addSwitches = (layers) => layers.forEach((layer) => addSwitch({ ...layer, on: wasOn.get(layer.name) ?? layer.on }));

// The labels draw themselves; this only gives them a switch.
const nameLayer = () => ({ name: "Names", level: 10, features: [L.layerGroup()] });

/**
 * Adds a layer to the legend, unless it has no `features`. `keys` pairs labels with styles, and a lone `style`
 * goes beside the name. A higher `level` is drawn on top. It takes turns with the layer that it `hides`.
 */
function addSwitch({ name, features, level, keys = [], style, on = true, hides }) {
  if (!features.length) return;
  const box = el("input", { type: "checkbox", checked: on, onchange });
  function onchange() {
    if (switches.has(hides)) switches.get(hides).box.checked = !box.checked;
    drawLayers();
  }
  const list = keys.length > 0 && el("ul", keys.map(([label, look]) => el("li", swatch(look), label)));
  const entry = el("div", el("label", box, name, style && swatch(style)), list);
  byId("layers").lastChild.before(entry); // the choice of a base map stays last
  switches.set(name, { group: L.layerGroup(features), level, box, entry });
}

const isShown = (name) => switches.get(name)?.box.checked;

/** A canvas draws in the order of adding, so what lies above a new layer is raised again. */
function drawLayers() {
  let isCovered = false;
  for (const { group, box, entry } of [...switches.values()].sort((a, b) => a.level - b.level)) {
    entry.classList.toggle("off", !box.checked);
    if (!box.checked) group.remove();
    else if (!map.hasLayer(group)) isCovered = Boolean(group.addTo(map));
    else if (isCovered) group.invoke("bringToFront");
  }
  map.fire("layersdrawn");
}

// Controls that a user adds at the top right go under the legend.
new ResizeObserver(() => {
  map.getContainer().style.setProperty("--legend-height", `${byId("legend").offsetHeight + 10}px`);
}).observe(byId("legend"));
