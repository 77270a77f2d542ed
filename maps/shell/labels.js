// Names on the map, as many as fit, each where it hides the least.

const PIXELS_PER_LABEL = 18000;
const LABEL_HEIGHT = 14;
const LONGEST_LABEL = 28;
const scratch = el("canvas").getContext("2d", { willReadFrequently: true });

const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const grown = ({ x, y, width, height }, dx, dy) => ({ x: x - dx, y: y - dy, width: width + 2 * dx, height: height + 2 * dy });

function boxOnMap(element) {
  const [box, origin] = [element.getBoundingClientRect(), map.getContainer().getBoundingClientRect()];
  return { x: box.x - origin.x, y: box.y - origin.y, width: box.width, height: box.height };
}

/** A function that gives how much of the drawn network lies in a box. */
function inkMeter(size) {
  Object.assign(scratch.canvas, { width: size.x, height: size.y });
  const drawn = map.getPane(highlight.getLayers().length && !isPrinting() ? "highlight" : "network").querySelector("canvas");
  if (drawn?.width && drawn.height) scratch.drawImage(drawn, ...Object.values(boxOnMap(drawn)));
  return ({ x, y, width, height }) =>
    scratch.getImageData(x, y, Math.max(width, 1), height).data.reduce((sum, it, at) => (at % 4 === 3 ? sum + it : sum), 0);
}

/** Beside the point, above, below and at its corners, in the order of preference. */
function labelBoxes({ x, y }, gap, width) {
  return [[1, 0], [-1, 0], [1, -1], [1, 1], [-1, -1], [-1, 1], [0, -1], [0, 1]].map(([right, down]) => {
    const away = right && down ? 0.6 * gap : gap;
    const [left, top] = [x + right * away + ((right - 1) * width) / 2, y + down * away + ((down - 1) * LABEL_HEIGHT) / 2];
    return { x: left, y: top, width, height: LABEL_HEIGHT };
  });
}

function shortened(name) {
  const letters = [...name.replace(/\s+/g, " ")];
  return letters.slice(0, LONGEST_LABEL).join("") + (letters.length > LONGEST_LABEL ? "\u2026" : "");
}

/** Each place is `{name, at, radius, strong, lit, always}`, and the most important is first. */
function drawLabels(places) {
  const [size, pane] = [map.getSize(), map.getPane("labels")];
  const [inkIn, font] = [inkMeter(size), getComputedStyle(map.getContainer()).fontFamily];
  const taken = [...document.querySelectorAll("#legend, .leaflet-control, #overlay button")].map(boxOnMap);
  const inView = ({ x, y, width, height }) => x > 0 && y > 0 && x + width < size.x && y + height < size.y;
  const isFree = (box) => inView(box) && !taken.some((other) => overlap(box, other));
  pane.replaceChildren();
  for (const { name, at, radius, strong, lit, always } of places) {
    if (!lit && pane.childElementCount > Math.max(10, (size.x * size.y) / PIXELS_PER_LABEL)) break;
    const [point, gap] = [map.latLngToContainerPoint(at), radius * symbolScale() + 3];
    const symbol = grown({ ...point, width: 0, height: 0 }, gap - 3, gap - 3);
    if (!(strong || always ? inView : isFree)(symbol)) continue;
    const text = shortened(name);
    scratch.font = `${strong ? "700 13px" : "500 11px"} ${font}`;
    const width = scratch.measureText(text).width;
    const gaps = always ? [gap, gap + LABEL_HEIGHT, gap + 2 * LABEL_HEIGHT] : [gap];
    const boxes = gaps.map((away) => labelBoxes(point, away, width).filter(isFree)).find((free) => free.length) ?? [];
    if (!boxes.length) continue;
    const ink = boxes.map((box, order) => inkIn(box) + 500 * order);
    const box = boxes[ink.indexOf(Math.min(...ink))];
    taken.push(...(always ? [symbol, grown(box, 2, 0)] : [grown(symbol, 6, 6), grown(box, 10, 6)]));
    const label = pane.appendChild(el(`span.place-label${strong ? ".strong" : ""}${lit ? ".lit" : ""}`, text));
    L.DomUtil.setPosition(label, map.containerPointToLayerPoint([box.x, box.y]).round());
  }
}

let pendingLabels;

function redrawLabels() {
  cancelAnimationFrame(pendingLabels);
  pendingLabels = requestAnimationFrame(() => drawLabels(shown.labels())); // after Leaflet has drawn what they avoid
}

map.on("moveend layersdrawn", redrawLabels).on("zoomstart", () => map.getPane("labels").replaceChildren());
byId("legend").addEventListener("toggle", redrawLabels);
