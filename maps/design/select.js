// Lights up what was clicked, and shows its card.

const LIT = { renderer: highlightCanvas, interactive: false };
const RING_GAP = 7;
let litSites = [];

const litLine = (lines, style) => L.polyline(lines, { ...LIT, ...style });
const litSymbol = (site, style = siteStyle(site)) => new PointSymbol(site.at, { ...LIT, ...style });
const linesOf = (link) => link.path.map((trench) => trench.line);

function litLinks(someLinks) {
  const coloured = someLinks.map((link) => litLine(linesOf(link), { ...technologyStyle(link.technology), weight: 5 }));
  return [litLine(someLinks.flatMap(linesOf), { color: "#fff", weight: 9 }), ...coloured];
}

function light(card, layers, sites) {
  litSites = [...new Set(sites.filter((site) => site.at).map(placeOf))];
  const symbols = litSites.flatMap((site) => [site.shelter, site].filter(Boolean).map((it) => litSymbol(it)));
  showSelection(card, [...layers, ...symbols]);
  redrawLabels();
}

/** A site is a community or a shelter. The view moves only if `zoom` is set or the route runs out of it. */
function selectSite(site, { zoom = false } = {}) {
  const own = isCommunity(site) && !(site === hub && isAllToHub) ? site.routes : [];
  const used = [...new Set(own.flatMap((route) => route.hops.map((hop) => hop.link)))];
  const stops = [site, ...used.flatMap((link) => [link.from, link.to])];
  const ringStyle = { radius: siteStyle(site).radius + RING_GAP, fillOpacity: 0, weight: 2 };
  const ring = site.at ? [litSymbol(site, ringStyle)] : [];
  const card = isCommunity(site) ? communityCard(site) : shelterCard(site);
  light(card, [...(used.length ? litLinks(used) : []), ...ring], stops);
  if (!site.at) return;
  const points = [site.at, ...used.flatMap(linesOf).flat()];
  if (used.length && (zoom || !map.getBounds().contains(points))) fitTo(points, 13);
  else if (zoom) fitTo(points, Math.max(map.getZoom(), 8));
}

function selectTrench(trench) {
  const lostRoutes = routesOver(trench);
  const cut = [litLine(trench.line, { color: "#fff", weight: 11 }), litLine(trench.line, { color: ALERT, weight: 7 })];
  const lost = endsOf(lostRoutes).map((it) => litSymbol(it, { ...communityStyle(it), fillColor: ALERT, color: "#fff" }));
  light(trenchCard(trench, lostRoutes), [...cut, ...lost], []);
}

const selectLink = (link) => light(linkCard(link), litLinks([link]), [link.from, link.to]);

// A few unconnected communities are the first thing that a reader asks about.
const labelOrder = [...new Set([hub, ...(unconnected.length <= 8 ? unconnected : []), ...byImportance])];

function labelOf(site) {
  const [lit, isChosen] = [litSites.includes(site), site === litSites[0]];
  const radius = siteStyle(site === hub ? site : (site.shelter ?? site)).radius + (isChosen ? RING_GAP : 0);
  const name = isCommunity(site) ? site.name : site.id;
  return { name, at: site.at, radius, lit, strong: site === hub || (lit && isCommunity(site)) };
}

function labelledPlaces() {
  const isNamed = (it) => it.at && !litSites.includes(it) && isShown(it.connected ? "Communities" : "Not connected");
  const others = isShown("Names") ? labelOrder.filter(isNamed) : [];
  return [...litSites.filter(isCommunity), ...litSites.filter((it) => !isCommunity(it)), ...others].map(labelOf);
}

const redrawLabels = addLabels(labelledPlaces);
selected.onClear = () => {
  litSites = [];
  redrawLabels();
};
