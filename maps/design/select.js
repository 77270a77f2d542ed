// Lights up what was clicked, and shows its card.

const LIT = { renderer: highlightCanvas, interactive: false };
const RING_GAP = 7;
const ALWAYS_LABELLED = 5;
let litSites = [];

const litLine = (lines, style) => L.polyline(lines, { ...LIT, ...style });
const litSymbol = (site, style = siteStyle(site)) => new PointSymbol(site.at, { ...LIT, ...style });
const linesOf = (link) => (link.radio ? [[link.from.at, link.to.at]] : link.path.map((trench) => trench.line));

function litLinks(first, second = []) {
  return [
    litLine([...first, ...second].flatMap(linesOf), { color: "#fff", weight: 9 }),
    ...first.map((link) => litLine(linesOf(link), { ...technologyStyle(link.technology), weight: 5 })),
    litLine(second.flatMap(linesOf), SECOND_ROUTE),
  ];
}

function light(card, layers, sites, subject) {
  litSites = [...new Set(sites.filter((site) => site.at).map(placeOf))];
  const symbols = litSites.flatMap((site) => [site.shelter, site].filter(Boolean).map((part) => litSymbol(part)));
  showSelection(card, [...layers, ...symbols], subject);
}

/** A site is a community or a shelter. The view moves if `zoom` is set or, unless it is held, if the route runs out of it. */
function selectSite(site, { zoom = false, holdsView = false } = {}) {
  const own = isCommunity(site) ? ownRoutes(site) : [];
  const first = linksOf(own);
  const second = linksOf(own.flatMap((route) => route.backup ?? []));
  const used = [...first, ...second];
  const stops = [site, ...used.flatMap((link) => [link.from, ...link.amplifiers, link.to])];
  const ringStyle = { radius: siteStyle(site).radius + RING_GAP, fillOpacity: 0, weight: 2 };
  const ring = site.at ? [litSymbol(site, ringStyle)] : [];
  const card = isCommunity(site) ? communityCard(site) : shelterCard(site);
  light(card, [...(used.length ? litLinks(first, second) : []), ...ring], stops, site);
  if (!site.at || holdsView) return;
  const points = [site.at, ...used.flatMap(linesOf).flat()];
  if (used.length && (zoom || !map.getBounds().contains(points))) fitTo(points, 13);
  else if (zoom) fitTo(site.connected === false ? [site.at, nearestServed(site).at] : points, Math.max(map.getZoom(), 8));
}

/** One that is left out may be alone in the wilds, so it is shown with this. */
const nearestServed = ({ at }) => nearestOf(communities.filter((other) => other.connected), at);

function selectTrench(trench, { zoom = false } = {}) {
  const cut = cutOf(trench);
  const line = [litLine(trench.line, { color: "#fff", weight: 11 }), litLine(trench.line, { color: ALERT, weight: 7 })];
  const marks = (someRoutes, fillColor) =>
    endsOf(someRoutes).map((community) => litSymbol(community, { ...communityStyle(community), fillColor, color: "#fff" }));
  light(trenchCard(trench, cut), [...line, ...marks(cut.rerouted, SAFE), ...marks(cut.broken, ALERT)], [], trench);
  if (zoom) fitTo(trench.line, 11);
}

const selectLink = (link) => light(linkCard(link), litLinks([link]), [link.from, ...link.amplifiers, link.to], link);

const SELECTORS = { community: selectSite, shelter: selectSite, trench: selectTrench, ring: selectRing, link: selectLink };
const select = (feature, options) => SELECTORS[feature.type](feature, options);

const largest = communities.filter(peopleOf).sort((a, b) => peopleOf(b) - peopleOf(a)).slice(0, ALWAYS_LABELLED);
const few = (places) => (places.length <= 8 ? places : []);
// A few unconnected communities are the first thing that a reader asks about.
const labelOrder = [...new Set([...few(hubs), ...largest, ...few(unconnected), ...byImportance])];

const labelledAsLit = () => (isPrinting() ? [] : litSites);

function labelOf(site) {
  const lit = labelledAsLit().includes(site);
  const radius = siteStyle(site.isHub ? site : (site.shelter ?? site)).radius + (site === labelledAsLit()[0] ? RING_GAP : 0);
  const name = isCommunity(site) ? site.name : site.id;
  const isMainHub = few(hubs).includes(site);
  return { name, at: site.at, radius, lit, strong: isMainHub || (lit && isCommunity(site)), always: isMainHub || largest.includes(site) };
}

function labelledPlaces() {
  const lit = labelledAsLit();
  const isDrawn = (place) => isBuilt(place) && !place.symbol?.isCrowdedOut() && isShown(place.connected ? "Communities" : "Not connected");
  const others = isShown("Names") ? labelOrder.filter((place) => place.at && !lit.includes(place) && isDrawn(place)) : [];
  return [...lit.filter(isCommunity), ...lit.filter((site) => !isCommunity(site)), ...others].map(labelOf);
}
