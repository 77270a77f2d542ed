// The layers and their entries in the legend.

const ON_NETWORK = { renderer: networkCanvas };

function siteSymbol(site) {
  const symbol = new PointSymbol(site.at, { ...ON_NETWORK, ...siteStyle(site) });
  return clickable(symbol, site.name, () => selectSite(site));
}

/** A link is an arc between its ends: along its trenches it would hide them, and the other links there. */
function arc([lat, lon], [endLat, endLon]) {
  const squeeze = Math.cos((lat * Math.PI) / 180);
  return Array.from({ length: 17 }, (_, step) => {
    const [along, aside] = [step / 16, 0.5 * (step / 16) * (1 - step / 16)];
    const [north, east] = [endLat - lat, endLon - lon];
    return [lat + along * north + aside * east * squeeze, lon + along * east - (aside * north) / squeeze];
  });
}

function communityLayer() {
  const served = byImportance.filter((it) => it.connected && it !== hub);
  const sizes = [...new Map([leastDemand, mostDemand].slice(0, served.length).map((it) => [gbps(it), it]))];
  const keys = [["Hub", { ...HUB, radius: 9 }], ...sizes.map(([label, it]) => [label, { ...COMMUNITY, radius: demandRadius(it) }])];
  if (served.some((it) => it.backbone)) keys.push(["Backbone", { ...BACKBONE, radius: 5 }]);
  return { name: "Communities", level: 5, features: [...served, hub].map(siteSymbol), keys };
}

function unconnectedLayer() {
  const placed = unconnected.filter((it) => it.at);
  return { name: "Not connected", level: 3, features: placed.map(siteSymbol), style: UNCONNECTED };
}

function shelterLayer() {
  const kinds = [["New", SHELTER], ["Existing", EXISTING_SHELTER]];
  const legend = shelters.some((it) => it.existing) ? { keys: kinds } : { style: SHELTER };
  return { name: "Shelters", level: 4, features: shelters.map(siteSymbol), ...legend };
}

function trenchLayer() {
  const styled = trenches.map((trench) => [trench, trenchStyle(trench)]).sort((a, b) => a[1].weight - b[1].weight);
  const line = ([trench, style]) =>
    clickable(L.polyline(trench.line, { ...ON_NETWORK, ...style }), trenchName(trench), () => selectTrench(trench));
  const drawn = new Set(styled.map(([, style]) => style));
  const keys = [...cableStyles, ["Leased fibre", LEASE], ["No cable", BARE_TRENCH]].filter(([, it]) => drawn.has(it));
  return { name: "Trenches, by cable", level: 1, features: styled.map(line), keys };
}

function linkLayer() {
  const names = data.technologies.filter((name) => links.some((link) => link.technology === name));
  const line = (link) => {
    const drawn = L.polyline(arc(link.from.at, link.to.at), { ...ON_NETWORK, ...technologyStyle(link.technology) });
    return clickable(drawn, `${link.technology} link`, () => selectLink(link));
  };
  const lines = names.flatMap((name) => links.filter((link) => link.technology === name).map(line));
  const keys = names.map((name) => [name, technologyStyle(name)]);
  return { name: "Links, by technology", level: 2, features: lines, keys, on: false };
}

function roadLayer() {
  const lines = L.polyline(data.roads.map(unpack), { ...ROAD, renderer: backdropCanvas, interactive: false });
  return { name: "Roads", level: 0, features: data.roads.length ? [lines] : [], style: ROAD };
}

// The labels draw themselves; this only gives them a switch.
const nameLayer = () => ({ name: "Names", level: 6, features: [L.layerGroup()] });
