// The small charts of the panel.

const CHART = { width: 300, height: 140, left: 46, right: 8, top: 22, bottom: 18 };
const EARTH_RADIUS_M = (4 / 3) * 6371e3; // as a radio wave bends

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...children);
  return element;
}

/** `draw` gets a function that places a point, and returns the shapes. Each axis has a title, and a figure at each end. */
function chart({ label, xs, ys, xTitle, yTitle, xText, yText, draw }) {
  const { width, height, left, right, top, bottom } = CHART;
  const rangeOf = (values) => [Math.min(...values), Math.max(...values)];
  const share = (value, [low, high]) => (value - low) / (high - low || 1);
  const xRange = rangeOf(xs);
  const yRange = rangeOf(ys);
  const floor = height - bottom;
  const place = ([x, y]) => [left + share(x, xRange) * (width - left - right), floor - share(y, yRange) * (floor - top)];
  const text = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, words);
  return svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    ...draw(place),
    svg("path", { d: `M${left} ${top}V${floor}H${width - right}`, fill: "none", stroke: "#aab2bd" }),
    text((left + width - right) / 2, height - 4, "middle", xTitle),
    text(0, 10, "start", yTitle),
    text(left, height - 4, "start", xText(xRange[0])),
    text(width - right, height - 4, "end", xText(xRange[1])),
    text(left - 4, floor, "end", yText(yRange[0])),
    text(left - 4, top + 6, "end", yText(yRange[1])),
  );
}

const polyline = (points, style) => svg("polyline", { points: points.join(" "), fill: "none", ...style });

/** A figure against cost, with a dot for this design. */
function curveChart(label, yTitle, curve, own, xTitle = "Total, before allowances") {
  const points = [...curve, own];
  const draw = (place) => [
    polyline(curve.map(place), { stroke: "#0b63a8", "stroke-width": 2 }),
    svg("circle", { cx: place(own)[0], cy: place(own)[1], r: 4, fill: ALERT }, svg("title", {}, "This design")),
  ];
  const ys = [0, ...points.map(([, y]) => y)];
  return [el("h3", label), chart({ label, xs: points.map(([x]) => x), ys, xTitle, yTitle, xText: roughMoney, yText: rough, draw })];
}

/** How far the present value moves with each assumption, from its own figure in the middle. */
function sensitivityChart({ npv, sensitivity }) {
  const widest = Math.max(...sensitivity.flatMap((swing) => [swing.npv_low, swing.npv_high].map((own) => Math.abs(own - npv))));
  const row = ({ assumption, low, high, npv_low: atLow, npv_high: atHigh }) => {
    const bar = (own) => el("i", { style: `${own < npv ? "right" : "left"}:50%;width:${(50 * Math.abs(own - npv)) / widest}%;background:${own < npv ? ALERT : "#0b63a8"}` });
    return el("div.swing",
      el("div", `${assumption}, ${low} to ${high}: `, el("span.muted", `${signed(atLow - npv, roughMoney)} to ${signed(atHigh - npv, roughMoney)}`)),
      el("div", bar(atLow), bar(atHigh)),
    );
  };
  return sensitivity.length > 0 && el("details", el("summary", "How the present value moves"), sensitivity.map(row));
}

/** The ground under a radio link with the Earth's bulge, the line of sight, and the zone that must be clear. */
function profileChart({ from, profile, length_m: length }) {
  const { tower_m: tower, ghz } = data.radioSettings;
  const heights = profile.split(";").map(Number);
  const steps = heights.map((_, step) => (length * step) / (heights.length - 1));
  const sight = (at) => heights[0] + tower + (at / length) * (heights.at(-1) - heights[0]);
  const ground = steps.map((at, step) => [at, heights[step] + (at * (length - at)) / (2 * EARTH_RADIUS_M)]);
  const zone = steps.map((at) => [at, sight(at) - 0.6 * Math.sqrt(Math.max(((0.3 / ghz) * at * (length - at)) / length, 0))]);
  const lowest = Math.min(...heights) - tower / 3;
  const draw = (place) => [
    polyline([[0, lowest], ...ground, [length, lowest]].map(place), { fill: "#d9d2c0", stroke: "#8c7f5f" }),
    polyline(zone.map(place), { stroke: RADIO.color, "stroke-dasharray": "2 3" }),
    polyline([ground[0], [0, sight(0)], [length, sight(length)], ground.at(-1)].map(place), { stroke: RADIO.color, "stroke-width": 1.6 }),
  ];
  const ys = [lowest, sight(0), sight(length), ...ground.map(([, y]) => y)];
  const titles = { xTitle: `Distance from ${from.name}`, yTitle: "Height above the sea, with the Earth's bulge" };
  return [
    chart({ label: "Profile of the path", xs: steps, ys, ...titles, xText: distance, yText: (y) => `${number(y)} m`, draw }),
    el("p.muted", "The solid line is the line of sight. The ground must stay under the dotted one."),
  ];
}
