// Point symbols on a canvas. They differ in shape, so that none depends on colour alone.

const INK = "#17212e";

/** The corners of a shape about (0, 0), `radii` being repeated all the way round. */
const corners = (count, radii, turn) =>
  Array.from({ length: count }, (_, index) => {
    const [angle, radius] = [2 * Math.PI * (index / count + turn), radii[index % radii.length]];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });

const quarterTurns = ([x, y], turns) => (turns ? quarterTurns([-y, x], turns - 1) : [x, y]);

const SHAPES = {
  square: corners(4, [Math.SQRT2], 1 / 8),
  diamond: corners(4, [1.3], 0),
  triangle: corners(3, [1.35], 0),
  star: corners(10, [1, 0.46], 0),
  cross: [0, 1, 2, 3].flatMap((arm) => [[0, -0.4], [0.7, -1.1], [1.1, -0.7]].map((it) => quarterTurns(it, arm))),
};

function traceShape(context, shape, { x, y }, radius) {
  context.beginPath();
  if (shape) SHAPES[shape].forEach(([across, down]) => context.lineTo(x + radius * across, y + radius * down));
  else context.arc(x, y, radius, 0, 2 * Math.PI);
  context.closePath();
}

/** A circle marker with a `shape` option, which grows a little as the map is zoomed in. */
const PointSymbol = L.CircleMarker.extend({
  options: { color: INK, weight: 1, fillOpacity: 1, minZoom: 0 },
  _project() {
    this._radius = this.options.radius * symbolScale();
    L.CircleMarker.prototype._project.call(this);
    const overhang = L.point(1, 1).multiplyBy(this._radius / 2);
    this._pxBounds.extend(this._pxBounds.min.subtract(overhang)).extend(this._pxBounds.max.add(overhang));
  },
  isCrowdedOut() {
    return map.getZoom() < this.options.minZoom;
  },
  _containsPoint(point) {
    return !this.isCrowdedOut() && L.CircleMarker.prototype._containsPoint.call(this, point);
  },
  _updatePath() {
    if (!this._renderer._drawing || this._empty() || this.isCrowdedOut()) return;
    traceShape(this._renderer._ctx, this.options.shape, this._point, this._radius);
    this._renderer._fillStroke(this._renderer._ctx, this);
  },
});

const FEW_SYMBOLS = 400;
const PIXELS_PER_SYMBOL = 20;
const CLOSEST_ZOOM = 16;

/** Where symbols are many, shows each only from the zoom at which it is the first in its part of the screen. */
function thinned(symbols) {
  if (symbols.length <= FEW_SYMBOLS) return symbols;
  symbols.forEach((symbol) => (symbol.options.minZoom = CLOSEST_ZOOM));
  const points = symbols.map((symbol) => map.project(symbol.getLatLng(), 0));
  for (let zoom = CLOSEST_ZOOM - 1; zoom >= 0; zoom -= 1) {
    const taken = new Set();
    points.forEach((point, index) => {
      const cell = String(point.multiplyBy(2 ** zoom / PIXELS_PER_SYMBOL).floor());
      if (!taken.has(cell)) symbols[index].options.minZoom = zoom;
      taken.add(cell);
    });
  }
  return symbols;
}

const symbolScale = () => Math.min(1.5, Math.max(0.62, 0.95 + 0.2 * (map.getZoom() - 7)));

/** The legend's picture of a style: a symbol if it has a radius, else a line. */
function swatch({ shape, radius, color = INK, fillColor, weight = 1, dashArray }) {
  const [width, height] = [26, Math.max(17, 2 * (radius ?? 0) + 3)];
  const canvas = el("canvas", { width: 2 * width, height: 2 * height, style: `width:${width}px;height:${height}px` });
  const context = canvas.getContext("2d");
  context.scale(2, 2);
  Object.assign(context, { strokeStyle: color, fillStyle: fillColor, lineWidth: weight, lineCap: "round" });
  if (radius) {
    traceShape(context, shape, { x: width / 2, y: height / 2 }, radius);
    context.fill();
  } else {
    context.setLineDash(dashArray?.split(" ").map(Number) ?? []);
    context.moveTo(4, height / 2);
    context.lineTo(width - 4, height / 2);
  }
  context.stroke();
  return canvas;
}
