// Draws what two designs share, and what only one of them builds.

const SIDES = { A: { title: "Only A", level: 4 }, B: { title: "Only B", level: 3 }, both: { title: "Both", level: 2 } };
const LAYER_NAMES = { trenches: "Trench", radio: "Radio link", shelters: "Shelter", communities: "Community" };
const ROAD = { color: "#d5dae0", weight: 1, interactive: false };

const differences = unpackDifferences(data.differences);
const { features, changes } = differences;
const importance = (town) => [town.isHub, town.side !== "both", town.people].map(Number);
const byImportance = (a, b) => importance(b).map((rank, at) => rank - importance(a)[at]).find(Boolean) ?? 0;
const towns = features.filter((feature) => feature.layer === "communities").sort(byImportance);
const kindOf = (feature) => (feature.isHub ? "Hub" : LAYER_NAMES[feature.layer]);

function selectChange(change, { zoom = false } = {}) {
  const lit = (feature) => differenceLayer(feature, { ...differenceStyle(feature), renderer: highlightCanvas, interactive: false });
  const own = change.features.filter((feature) => feature.layer === "communities");
  const card = [
    el("h2", change.place),
    el("p.muted", "From A to B"),
    differences.rise !== null && tiles([[signed(change.cost, money), "for what is built here"]]),
    el("p.lead", changeInWords(change)),
    own.length > 0 && facts(own.map((town) => [town.name, SIDES[town.side].title])),
  ];
  showSelection(card, change.features.map(lit), change);
  if (zoom) fitTo(pointsOf(change.features), 12);
}

function selectFeature(feature) {
  if (feature.change) selectChange(feature.change);
  else showSelection([el("h2", feature.name), el("p.muted", `${kindOf(feature)}, in both`), feature.line && el("p", distance(feature.metres))]);
}

const figureRow = ([title, first, second, change]) =>
  el("li", el("div.pair", title, el("b", change)), el("p.muted", `${first} \u2192 ${second}`));

const drawn = (feature) =>
  clickable(differenceLayer(feature, { ...differenceStyle(feature), renderer: networkCanvas }), feature.name, () => selectFeature(feature));
const hubs = towns.filter((town) => town.isHub);

function sideLayer([side, { title, level }]) {
  const own = features.filter((feature) => feature.side === side && !feature.isHub).sort((a, b) => Boolean(a.at) - Boolean(b.at));
  const keys = new Map(own.map((feature) => [kindOf(feature), differenceStyle(feature)]));
  return { name: title, level, features: own.map(drawn), keys: [...keys] };
}

present({
  title: "Two designs compared",
  overview: [
    el("p.muted", `A is ${data.names[0]}, and B is ${data.names[1]}.`),
    differences.rise !== null && [el("h3", "From A to B"), el("p.headline", signed(differences.rise, money))],
    el("h3", "What changes, largest first"),
    changes.length === 0 && el("p", "Both build the same trenches and shelters."),
    changeList(differences, (change) => selectChange(change, { zoom: true })),
    el("div.printed", el("h3", "A, B and the difference"), el("ul.rows", differences.figures.map(figureRow))),
  ],
  layers: [
    { name: "Hubs", level: 5, features: hubs.map(drawn), style: { ...differenceStyle({ side: "both", isHub: true }), radius: 8 } },
    ...Object.entries(SIDES).map(sideLayer),
    { name: "Roads", level: 1, style: ROAD, features: [L.polyline(data.roads.map(unpack), { ...ROAD, renderer: backdropCanvas })] },
    nameLayer(),
  ],
  search: {
    prompt: "Find a community",
    places: towns,
    hint: (town) => SIDES[town.side].title,
    onChoose: (town) => (selectFeature(town), fitTo([town.at], 11)),
  },
  labels: () => (isShown("Names") ? towns.map((town) => ({ ...town, radius: town.isHub ? 12 : 4, strong: town.isHub || town.side !== "both" })) : []),
  open: (id) => changes.filter((change) => change.id === id).forEach((change) => selectChange(change)),
  extent: features.map((feature) => feature.at ?? feature.line[0]),
  attribution: data.attribution,
});
