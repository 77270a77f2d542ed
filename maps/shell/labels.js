// Names on the map, as many as fit without touching.

const PIXELS_PER_LABEL = 16000;
const LABEL_HEIGHT = 14;
const LONGEST_LABEL = 28;
const ruler = el("canvas").getContext("2d");

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Right of the point, left, above and below. */
function labelBoxes({ x, y }, gap, width) {
  const [middle, height] = [y - LABEL_HEIGHT / 2, LABEL_HEIGHT];
  const places = [[x + gap, middle], [x - gap - width, middle], [x - width / 2, y - gap - height], [x - width / 2, y + gap]];
  return places.map(([left, top]) => ({ x: left, y: top, width, height }));
}

function drawLabels(places) {
  const [size, pane, taken] = [map.getSize(), map.getPane("labels"), []];
  const inView = ({ x, y, width, height }) => x > 0 && y > 0 && x + width < size.x && y + height < size.y;
  const font = getComputedStyle(map.getContainer()).fontFamily;
  pane.replaceChildren();
  for (const { name, at, radius, strong } of places) {
    if (!strong && pane.childElementCount > (size.x * size.y) / PIXELS_PER_LABEL) break;
    const [point, gap] = [map.latLngToContainerPoint(at), radius * symbolScale() + 3];
    const symbol = { x: point.x - gap + 1, y: point.y - gap + 1, width: 2 * gap - 2, height: 2 * gap - 2 };
    if (!inView(symbol) || (!strong && taken.some((other) => overlap(symbol, other)))) continue;
    const letters = [...name.replace(/\s+/g, " ")];
    const text = letters.slice(0, LONGEST_LABEL).join("") + (letters.length > LONGEST_LABEL ? "\u2026" : "");
    ruler.font = `${strong ? "700 13px" : "500 11px"} ${font}`;
    const boxes = labelBoxes(point, gap, ruler.measureText(text).width);
    const box = boxes.find((it) => inView(it) && !taken.some((other) => overlap(it, other)));
    if (!box) continue;
    taken.push(symbol, { x: box.x - 12, y: box.y - 9, width: box.width + 24, height: box.height + 18 });
    const label = pane.appendChild(el(strong ? "span.place-label.strong" : "span.place-label", text));
    L.DomUtil.setPosition(label, map.containerPointToLayerPoint([box.x, box.y]).round());
  }
}

/** `placesNow` gives `{name, at, radius, strong}`, the most important first. Returns a function that redraws. */
function addLabels(placesNow) {
  const redraw = () => drawLabels(placesNow());
  map.on("moveend layersdrawn", redraw).on("zoomstart", () => map.getPane("labels").replaceChildren());
  return redraw;
}
