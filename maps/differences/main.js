// Draws what two designs share, and what only one of them builds.
const SIDES = {
  A: { title: "Only A", color: "#d55e00", weight: 3.5, level: 4 },
  B: { title: "Only B", color: "#0072b2", weight: 3.5, level: 3 },
  both: { title: "Both", color: "#6b7785", weight: 1.8, level: 2 },
};
const ROAD = { color: "#d5dae0", weight: 1, interactive: false };

const lines = data.lines.map(([side, name, metres, line]) => ({ side, name, metres, line: unpack(line) }));
const points = data.points.map(([layer, side, name, at]) => ({ layer, side, name, at }));
const towns = points.filter((point) => point.layer === "communities");
const describe = (feature, ...more) => showSelection([el("h2", feature.name), el("p.muted", SIDES[feature.side].title), ...more], []);

function lineOf(feature) {
  const line = L.polyline(feature.line, { ...SIDES[feature.side], renderer: networkCanvas });
  return clickable(line, feature.name, () => describe(feature, el("p", distance(feature.metres))));
}

function symbolOf(point) {
  const shape = point.layer === "shelters" ? { shape: "square", radius: 4 } : { radius: point.side === "both" ? 2.5 : 5 };
  const symbol = new PointSymbol(point.at, { ...shape, fillColor: SIDES[point.side].color, renderer: networkCanvas });
  return clickable(symbol, point.name, () => describe(point));
}

for (const [side, style] of Object.entries(SIDES)) {
  const own = (feature) => feature.side === side;
  addSwitch({ name: style.title, level: style.level, style, features: [...lines.filter(own).map(lineOf), ...points.filter(own).map(symbolOf)] });
}
addSwitch({ name: "Roads", level: 1, style: ROAD, features: [L.polyline(data.roads.map(unpack), { ...ROAD, renderer: networkCanvas })] });
addSwitch({ name: "Names", level: 10, features: [L.layerGroup()] });
addBaseMapChoice();
addSearch({ prompt: "Find a community", places: towns, hint: (town) => SIDES[town.side].title, onChoose: (town) => fitTo([town.at]) });

openFrame({
  title: "Two designs compared",
  overview: [
    el("p.muted", `A is ${data.names[0]}, and B is ${data.names[1]}. Squares are shelters, and dots are communities that are served.`),
    el("h3", "From A to B"),
    facts(data.figures.map(([title, first, second]) => [title, `${first} \u2192 ${second}`])),
  ],
  extent: [...points.map((point) => point.at), ...lines.map((feature) => feature.line[0])],
  attribution: data.attribution,
});
addLabels(() => (isShown("Names") ? towns.map((town) => ({ ...town, radius: 4, strong: town.side !== "both" })) : []));
drawLayers();

window.fibreplan = { map, switches, highlight }; // for a user's own scripts
