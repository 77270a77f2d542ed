// Lights up what was clicked, and shows its card.

const LIT = { renderer: highlightCanvas, interactive: false };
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
  const isCommunity = "connected" in site;
  const own = isCommunity && !(site === hub && isAllToHub) ? site.routes : [];
  const used = [...new Set(own.flatMap((route) => route.hops.map((hop) => hop.link)))];
  const stops = [site, ...used.flatMap((link) => [link.from, link.to])];
  const ring = site.at ? [litSymbol(site, { radius: siteStyle(site).radius + 7, fillOpacity: 0, weight: 2 })] : [];
  const card = isCommunity ? communityCard(site) : shelterCard(site);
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

function labelledPlaces() {
  const label = (site, strong) => ({ name: site.name, at: site.at, radius: siteStyle(site.shelter && site !== hub ? site.shelter : site).radius, strong });
  const isNamed = (it) => it.at && !litSites.includes(it) && isShown(it.connected ? "Communities" : "Not connected");
  const others = isShown("Names") ? byImportance.filter(isNamed) : [];
  return [...litSites.map((it, index) => label(it, index === 0 || "connected" in it)), ...others.map((it) => label(it, it === hub))];
}

const redrawLabels = addLabels(labelledPlaces);
selected.onClear = () => {
  litSites = [];
  redrawLabels();
};
