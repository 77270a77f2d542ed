// What the panel says about a community, a shelter, a trench or a link.

const TRENCH_KINDS = { road: "Along a road", drop: "From a community to the road", gap: "Across a gap in the roads" };
const MOST_OPEN_ROUTES = 3;

const linkTo = (site) => action(site.name, () => selectSite(site, { zoom: true }));
const heading = (title, subtitle) => [el("h2", title), el("p.muted", subtitle)];
const routeLength = (route) => total(route.hops, (hop) => hop.link.length_m);
const delayOf = (value) => number(value, 3);

function hopRow({ link, delay }) {
  return el("li.hop", { style: `border-color:${technologyStyle(link.technology).color}` },
    el("b", link.technology), " ",
    el("span", distance(link.length_m)), " ",
    delay !== null && el("span", `delay ${delayOf(delay)}`),
  );
}

function routeSteps(route) {
  const stop = (site) => el(isCommunity(site) ? "li.stop" : "li.stop.square", linkTo(placeOf(site)), site.host && el("span.muted", site.id));
  const totals = [distance(routeLength(route)), counted(route.hops.length, "hop"), `delay ${delayOf(route.delay)}`];
  return [
    el("p", [...totals, gbps(route.gbps)].join(" \u00b7 ")),
    el("ol.steps", stop(route.from), route.hops.map((hop) => [hopRow(hop), stop(hop.link.to)])),
  ];
}

function routeList(community) {
  const title = (route) => (route.from === community ? `Route to ${route.to.name}` : `Route from ${route.from.name}`);
  const section = (route) => [el("h3", isAllToHub ? "Route to the hub" : title(route)), routeSteps(route)];
  if (community === hub && isAllToHub) return [];
  if (community.routes.length <= MOST_OPEN_ROUTES) return community.routes.map(section);
  return foldedList(counted(community.routes.length, "route"), community.routes, section);
}

function roleOf(community) {
  if (community === hub) return "Hub";
  if (!community.connected) return "Not connected";
  return community.backbone ? "Backbone community" : "Community";
}

function communityCard(community) {
  const { name, connected, reason, population, shelter } = community;
  const home = features.get(community.home);
  return [
    heading(name, roleOf(community)),
    !connected && el("p.note.alert", reason ?? "No reason was recorded."),
    tiles([[gbps(community.demand_gbps ?? 0), "demand"], population > 0 && [number(population), "people"]]),
    home && home !== community && facts([["Switched at", linkTo(home)]]),
    routeList(community),
    shelter && [el("h3", shelter.name), shelterFacts(shelter)],
  ];
}

/** Splits `GE>SONET` by the known names, since a name may itself hold a `>`. */
function equipmentName(item) {
  const from = data.technologies.find((it) => item.startsWith(`${it}>`) && data.technologies.includes(item.slice(it.length + 1)));
  return from === undefined ? item : `${from} \u2192 ${item.slice(from.length + 1)}`;
}

function shelterFacts(shelter) {
  const items = (shelter.equipment ?? "").split(";").filter(Boolean);
  return facts([
    ["Equipment", items.length ? items.map((item) => el("p", equipmentName(item))) : "None"],
    ["Equipment cost", dollars(shelter.equipment_cost)],
    ["Building cost", shelter.existing ? "None: it exists" : dollars(shelter.cost)],
    shelter.routes.length > 0 && ["Routes passing through", number(new Set(shelter.routes).size)],
  ]);
}

function shelterCard(shelter) {
  const place = shelter.host ? ["At ", linkTo(shelter.host)] : "Beside the road";
  return [heading(shelter.name, place), el("h3", shelter.existing ? "Existing shelter" : "New shelter"), shelterFacts(shelter)];
}

function cableList(trench) {
  const counts = new Map();
  trench.cables.forEach(({ cable_type: type }) => counts.set(type, (counts.get(type) ?? 0) + 1));
  return [...counts].map(([type, count]) => el("p", `${count} \u00d7 ${type}`));
}

const trenchName = (trench) => `${isLeased(trench) ? "Leased fibre" : "Trench"} ${trench.id}`;

function trenchCard(trench, lostRoutes) {
  const [lost, leased] = [endsOf(lostRoutes), isLeased(trench)];
  const strands = leased ? trench.strand_limit : total(trench.cables, (cable) => cable.strands);
  const outcome = isAllToHub ? "A cut here would lose " : `A cut here would break ${counted(lostRoutes.length, "route")} between `;
  return [
    heading(trenchName(trench), TRENCH_KINDS[trench.kind]),
    tiles([
      [distance(trench.length_m), "long"],
      [number(trench.strands_used), "strands used"],
      strands > 0 && [number(strands - trench.strands_used), "spare"],
    ]),
    el("h3", leased ? "Lease" : "Cable and cost"),
    facts([
      leased ? ["Strand limit", strands > 0 ? number(strands) : "None"] : ["Cable", cableList(trench)],
      ["Traffic", gbps(total(lostRoutes, (route) => route.gbps))],
      [leased ? "Lease cost" : "Digging cost", dollars(trench.cost)],
    ]),
    el("p.note.alert", outcome, el("b", counted(lost.length, "community", "communities")), "."),
    foldedList("Which ones", lost, linkTo),
  ];
}

function linkCard(link) {
  return [
    heading(`${link.technology} link`, [linkTo(placeOf(link.from)), " to ", linkTo(placeOf(link.to))]),
    tiles([[distance(link.length_m), "of fibre"], [gbps(total(link.routes, (route) => route.gbps)), "traffic"]]),
    foldedList(`Serves ${counted(endsOf(link.routes).length, "community", "communities")}`, endsOf(link.routes), linkTo),
  ];
}
