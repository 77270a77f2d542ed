// The layers and their entries in the legend.

const ON_NETWORK = { renderer: networkCanvas };
const BY_CABLE = "Trenches, by cable";

function siteSymbol(site) {
  site.symbol = new PointSymbol(site.at, { ...ON_NETWORK, ...siteStyle(site) });
  return inPhase(site, clickable(site.symbol, site.name, () => selectSite(site)));
}

/** The symbols of communities, thinned where they crowd. The largest places always have theirs. */
function communitySymbols(places) {
  const symbols = thinned(places.filter((place) => place.at).map(siteSymbol));
  places.filter((place) => place.at && largest.includes(place)).forEach((place) => (place.symbol.options.minZoom = 0));
  return symbols;
}

/** A link is an arc between its ends: along its trenches it would hide them, and the other links there. */
function arc([lat, lon], [endLat, endLon]) {
  const squeeze = Math.cos((lat * Math.PI) / 180);
  const north = endLat - lat;
  const east = endLon - lon;
  return Array.from({ length: 17 }, (_, step) => {
    const along = step / 16;
    const aside = 0.5 * along * (1 - along);
    return [lat + along * north + aside * east * squeeze, lon + along * east - (aside * north) / squeeze];
  });
}

function communityLayer() {
  const sizes = [...new Map([leastDemand, mostDemand].slice(0, served.length).map((demand) => [gbps(demand), demand]))];
  const keys = [
    ["Hub", { ...HUB, radius: 9 }],
    ...sizes.map(([label, demand]) => [label, { ...COMMUNITY, radius: demandRadius(demand) }]),
    ...COMMUNITY_KINDS.filter(({ fits }) => served.some(fits)).map(({ name, style }) => [name, { ...COMMUNITY, ...style, radius: 5 }]),
  ];
  return { name: "Communities", level: 5, features: [...communitySymbols(served), ...hubs.map(siteSymbol)], keys };
}

const unconnectedLayer = () => ({ name: "Not connected", level: 3, features: communitySymbols(unconnected), style: UNCONNECTED });

function shelterLayer() {
  const kinds = [["New", SHELTER], ["Existing", EXISTING_SHELTER]];
  const legend = shelters.some((shelter) => shelter.existing) ? { keys: kinds } : { style: SHELTER };
  return { name: "Shelters", level: 4, features: thinned(shelters.map(siteSymbol)), ...legend };
}

/** The trenches in some styles, the thickest on top, and those of the `keys` that are used. */
function styledTrenches(styleOf, keys) {
  const styled = trenches.map((trench) => [trench, styleOf(trench)]).sort((a, b) => a[1].weight - b[1].weight);
  const line = ([trench, style]) =>
    inPhase(trench, clickable(L.polyline(trench.line, { ...ON_NETWORK, ...style }), `${trench.section}, ${trench.id}`, () => selectTrench(trench)));
  const drawn = new Set(styled.map(([, style]) => style));
  return { level: 1, features: styled.map(line), keys: keys.filter(([, style]) => drawn.has(style)) };
}

function trenchLayer() {
  const keys = [...cableStyles, ...TRENCH_KINDS.map(({ name, style }) => [name, style]), ["No cable", BARE_TRENCH]];
  return { name: BY_CABLE, ...styledTrenches(trenchStyle, keys) };
}

function riskLayer() {
  const name = `Risk: ${hasPeople ? "people" : "communities"} that a cut loses`;
  return { name, ...styledTrenches(riskStyle, riskStyles), on: false, hides: BY_CABLE };
}

function radioLayer() {
  const line = (link) =>
    inPhase(link.radio, clickable(L.polyline(linesOf(link), { ...ON_NETWORK, ...RADIO }), "Radio link", () => selectLink(link)));
  return { name: "Radio links", level: 2, features: links.filter((link) => link.radio?.from === link.from).map(line), style: RADIO };
}

function linkLayer() {
  const names = data.technologies.filter((name) => links.some((link) => link.technology === name));
  const line = (link) => {
    const drawn = L.polyline(arc(link.from.at, link.to.at), { ...ON_NETWORK, ...technologyStyle(link.technology) });
    return inPhase({ phase: linkPhase(link) }, clickable(drawn, `${link.technology} link`, () => selectLink(link)));
  };
  const lines = names.flatMap((name) => links.filter((link) => link.technology === name).map(line));
  const keys = names.map((name) => [name, technologyStyle(name)]);
  return { name: "Links, by technology", level: 2, features: lines, keys, on: false };
}

function roadLayer() {
  const lines = L.polyline(data.roads.map(unpack), { ...ROAD, renderer: backdropCanvas, interactive: false });
  return { name: "Roads", level: 0, features: data.roads.length ? [lines] : [], style: ROAD };
}

function waterLayer() {
  const water = L.polygon(data.water.map(unpack), { ...WATER, renderer: backdropCanvas, interactive: false });
  return { name: "Water", level: -1, features: data.water.length ? [water] : [], style: { ...WATER, shape: "square", radius: 5 } };
}
