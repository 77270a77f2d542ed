// The design as objects that refer to each other.

function records(table, extra) {
  const names = Object.keys(table);
  const row = (_, index) => Object.fromEntries(names.map((name) => [name, table[name][index]]));
  return (table[names[0]] ?? []).map(row).map((record, index) => ({ ...record, ...extra?.(record, index) }));
}

const { summary, sentences } = data;
const trenches = records(data.trenches, ({ id, kind, line }) => ({
  type: "trench",
  name: `${kind === "lease" ? "Leased fibre" : "Trench"} ${id}`,
  line: unpack(line),
  cables: [],
  links: new Set(),
}));
const shelters = records(data.shelters, ({ id }) => ({ type: "shelter", name: `Shelter ${id}`, routes: [] }));
const communities = records(data.communities, (_, row) => ({ type: "community", row, routes: [] }));
const features = new Map([...trenches, ...shelters, ...communities].map((feature) => [feature.id, feature]));
const featureOf = (id) => features.get(id);
const hubs = summary.hubs.map(featureOf);
hubs.forEach((hub) => (hub.isHub = true));

const radioLinks = records(data.radio, ({ from, to }) => ({ from: featureOf(from), to: featureOf(to) }));
for (const link of radioLinks) {
  link.users = link.communities.split(";").map(featureOf);
  link.users.forEach((community) => (community.radio = link));
}
const rings = records(data.rings, (ring) => ({
  type: "ring",
  towns: ring.communities ? ring.communities.split(";").map(featureOf) : [],
  path: ring.trenches.split(";").map(featureOf),
}));
rings.forEach((ring) => features.set(ring.id, ring));
const cables = records(data.cables);
for (const cable of cables) cable.trenches.split(";").forEach((id) => featureOf(id).cables.push(cable));
for (const shelter of shelters) {
  shelter.host = featureOf(shelter.community);
  if (shelter.host) shelter.host.shelter = shelter;
}

const links = data.links.map(([from, to, technology, length_m, ids, loss_db, osnr_db, huts], index) => {
  const path = ids.map(featureOf);
  const link = { type: "link", id: `link-${index + 1}`, from: featureOf(from), to: featureOf(to), technology, length_m, loss_db, osnr_db, path, routes: [] };
  link.amplifiers = huts.map(featureOf);
  link.radio = !path.length && link.from.radio?.to === link.to && link.from.radio;
  path.forEach((trench) => trench.links.add(link));
  features.set(link.id, link);
  return link;
});

/** The link that runs the same way backwards, if the two share their signals. */
function twinOf(link) {
  if (!data.optics[link.technology].two_way || !link.path.length) return undefined;
  const isReverse = (one, other) => one.length === other.length && one.every((item, at) => item === other.at(-1 - at));
  const isTwin = (other) => other.technology === link.technology && placeOf(other.from) === placeOf(link.to)
    && isReverse(other.path, link.path) && isReverse(other.amplifiers, link.amplifiers);
  return [...link.path[0].links].find((other) => other !== link && isTwin(other));
}

/** A route, or the second route of `first`. Whatever either passes lists the first. */
function routeOf(from, to, gbps, delay, latency, steps, first) {
  const hops = steps.map(([link, hopDelay]) => ({ link: links[link], delay: hopDelay }));
  const route = { from: featureOf(from), to: featureOf(to), gbps, delay, latency, hops };
  hops.forEach(({ link }) => link.routes.push(first ?? route));
  hops.slice(1).forEach(({ link }) => isCommunity(link.from) || link.from.routes.push(first ?? route));
  hops.flatMap(({ link }) => link.amplifiers).forEach((shelter) => shelter.routes.push(first ?? route));
  return route;
}

const isCommunity = (site) => site.type === "community";

const routes = data.routes.map(([from, to, gbps, delay, steps, second, latency]) => {
  const route = routeOf(from, to, gbps, delay, latency, steps);
  new Set([route.from, route.to]).forEach((end) => end.routes.push(route));
  if (second) {
    const [end, secondDelay, secondSteps, shared, secondLatency] = second;
    route.backup = routeOf(from, end, gbps, secondDelay, secondLatency, secondSteps, route);
    route.shared = new Set(shared.map(featureOf));
  }
  return route;
});

const isAllToHub = routes.every((route) => route.from.isHub || route.to.isHub);
/** The routes that a community's card shows. A hub's are only those that it shares with another hub. */
const ownRoutes = (community) => community.routes.filter((route) => !(isAllToHub && community.isHub) || (route.from.isHub && route.to.isHub));
const peopleOf = (community) => community.population ?? 0;
const byImportance = [...communities].sort(
  (a, b) => Boolean(b.isHub) - Boolean(a.isHub) || b.demand_gbps - a.demand_gbps || peopleOf(b) - peopleOf(a),
);
const unconnected = byImportance.filter((community) => !community.connected);

/** Of some places, the nearest to a point, if any is on the map. */
function nearestOf(places, at) {
  const away = (place) => map.distance(at, place.at);
  return places.filter((place) => place.at).reduce((nearest, place) => (nearest && away(nearest) <= away(place) ? nearest : place), null);
}

const isLeased = (trench) => trench.kind === "lease";
const placeOf = (site) => site.host ?? site;
const routesOver = (trench) => [...new Set([...trench.links].flatMap((link) => link.routes))];
const linksOf = (someRoutes) => [...new Set(someRoutes.flatMap((route) => route.hops.map((hop) => hop.link)))];

/** The communities at the ends of some routes. A hub is not lost when it is what the others are cut off from. */
function endsOf(someRoutes) {
  const ends = new Set(someRoutes.flatMap((route) => [route.from, route.to]));
  return byImportance.filter((community) => ends.has(community) && !(isAllToHub && community.isHub));
}

/** What a cut does to the routes: those that it breaks, and those that go over to their second route. */
function cutOf(trench) {
  const passing = routesOver(trench);
  const isBroken = (route) => !route.backup || route.shared.has(trench);
  const isOnFirst = (route) => route.hops.some(({ link }) => link.path.includes(trench));
  return { passing, broken: passing.filter(isBroken), rerouted: passing.filter((route) => !isBroken(route) && isOnFirst(route)) };
}
