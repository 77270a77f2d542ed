// The design as objects that refer to each other.

function records(table, extra) {
  const names = Object.keys(table);
  const row = (_, index) => Object.fromEntries(names.map((name) => [name, table[name][index]]));
  return table[names[0]].map(row).map((record) => ({ ...record, ...extra?.(record) }));
}

const { summary } = data;
const trenches = records(data.trenches, ({ line }) => ({ line: unpack(line), cables: [], links: new Set() }));
const shelters = records(data.shelters, ({ id }) => ({ name: `Shelter ${id}`, routes: [] }));
const communities = records(data.communities, () => ({ routes: [] }));
const features = new Map([...trenches, ...shelters, ...communities].map((it) => [it.id, it]));
const hub = features.get(summary.hub);

const cables = records(data.cables);
for (const cable of cables) cable.trenches.split(";").forEach((id) => features.get(id).cables.push(cable));
for (const shelter of shelters) {
  shelter.host = features.get(shelter.community);
  if (shelter.host) shelter.host.shelter = shelter;
}

const links = data.links.map(([from, to, technology, length_m, ids]) => {
  const path = ids.map((id) => features.get(id));
  const link = { from: features.get(from), to: features.get(to), technology, length_m, path, routes: [] };
  path.forEach((trench) => trench.links.add(link));
  return link;
});

const routes = data.routes.map(([from, to, gbps, delay, steps]) => {
  const hops = steps.map(([link, hopDelay]) => ({ link: links[link], delay: hopDelay }));
  const route = { from: features.get(from), to: features.get(to), gbps, delay, hops };
  new Set([route.from, route.to]).forEach((end) => end.routes.push(route));
  hops.forEach(({ link }) => link.routes.push(route));
  hops.slice(1).forEach(({ link }) => link.from.routes.push(route));
  return route;
});

const isAllToHub = routes.every((route) => route.from === hub || route.to === hub);
const byImportance = [...communities].sort(
  (a, b) => (b === hub) - (a === hub) || b.demand_gbps - a.demand_gbps || (b.population ?? 0) - (a.population ?? 0),
);

const unconnected = byImportance.filter((it) => !it.connected);

const isCommunity = (site) => "connected" in site;
const isLeased = (trench) => trench.kind === "lease";
const placeOf = (site) => site.host ?? site;
const routesOver = (trench) => [...new Set([...trench.links].flatMap((link) => link.routes))];

/** The communities that lose a route. The hub is not lost when it is what all the others are cut off from. */
function endsOf(lostRoutes) {
  const ends = new Set(lostRoutes.flatMap((route) => [route.from, route.to]));
  return byImportance.filter((it) => ends.has(it) && !(isAllToHub && it === hub));
}
