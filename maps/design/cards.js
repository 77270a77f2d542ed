// What the panel says about a community, a shelter or a link.

const MOST_OPEN_ROUTES = 3;
const FITTINGS = [["Ports", "ports", "port_cost"], ["Multiplexers", "multiplexers", "mux_cost"], ["Amplifiers", "amplifiers", "amplifier_cost"]];

const linkTo = (site) => action(site.name, () => selectSite(site, { zoom: true }));
const heading = (title, subtitle) => [el("h2", title), el("p.muted", subtitle)];
const routeLength = (route) => total(route.hops, (hop) => hop.link.length_m);
const delayOf = (value) => number(value, 3);
const known = (name, value, inWords) => value !== null && value !== undefined && [name, inWords(value)];

function hopRow({ link, delay }) {
  return el("li.hop", { style: `border-color:${technologyStyle(link.technology).color}`, title: link.loss_db ? `Loses ${link.loss_db} dB` : "" },
    el("b", link.technology), " ",
    el("span", distance(link.length_m)), " ",
    delay !== null && el("span", `delay ${delayOf(delay)}`), " ",
    link.amplifiers.length > 0 && action(counted(link.amplifiers.length, "amplifier"), () => selectLink(link)),
  );
}

function routeSteps(route) {
  const stop = (site) => el(isCommunity(site) ? "li.stop" : "li.stop.square", linkTo(placeOf(site)), site.host && el("span.muted", site.id));
  const totals = [milliseconds(route.latency), distance(routeLength(route)), counted(route.hops.length, "hop"), `delay ${delayOf(route.delay)}`];
  return [
    el("p", [...totals, gbps(route.gbps)].join(" \u00b7 ")),
    el("ol.steps", stop(route.from), route.hops.map((hop) => [hopRow(hop), stop(hop.link.to)])),
  ];
}

function routeList(community) {
  const title = (route) => (route.from === community ? `Route to ${route.to.name}` : `Route from ${route.from.name}`);
  const section = (route) => [
    el("h3", isAllToHub && !community.isHub ? "Route to the hub" : title(route)),
    routeSteps(route),
    route.backup && [el("h3", "Second route (dashed)"), routeSteps(route.backup)],
  ];
  const own = ownRoutes(community);
  return own.length <= MOST_OPEN_ROUTES ? own.map(section) : foldedList(counted(own.length, "route"), own, section);
}

function roleOf(community) {
  if (community.isHub) return "Hub";
  if (!community.connected) return "Not connected";
  if (community.medium && community.medium !== "fibre") return `Community served by ${community.medium}`;
  return community.backbone ? "Backbone community" : "Community";
}

function communityFacts(community) {
  const home = featureOf(community.home);
  const hasRoute = community.routes.length > 0 && !(community.isHub && isAllToHub);
  return facts([
    home && home !== community && ["Switched at", linkTo(home)],
    ringFact(rings.filter((ring) => ring.towns.includes(community))),
    known("Phase", community.phase, String),
    hasRoute && known("Detour", community.detour, (times) => `${number(times, 2)} \u00d7 the shortest way`),
    hasRoute && known("Down a year", community.downtime_h, duration),
    known("Shared by both routes", community.shared_m, distance),
    known("Longest ring allowed", community.max_ring_km, (km) => distance(1000 * km)),
    known("Share of the cost", community.cost_share, money),
    known("Saved without it", community.saving, money),
    known("Adding it would cost about", community.cost_to_add, money),
    known("Full revenue a year", community.revenue_a_year, money),
    known("Present value", community.npv, money),
    known("Rate of return", community.irr, (rate) => `${number(100 * rate, 1).replace("-", "\u2212")}%`),
    known("Pays back in year", community.payback_years, String),
    ...data.ownColumns.map(([title, values]) => known(title, values[community.row], String)),
  ]);
}

function reasonNote({ reason }) {
  if (!reason) return el("p.note.alert", "No reason was recorded.");
  return [
    el("p.note.alert", data.reasons[reason].filter(Boolean).join(": ")),
    el("details", el("summary", "In terms of the settings"), el("p", reason)),
  ];
}

function communityCard(community) {
  const { name, connected, population, shelter, radio } = community;
  return [
    heading(name, roleOf(community)),
    !connected && reasonNote(community),
    tiles([
      [gbps(community.demand_gbps ?? 0), "demand"],
      population > 0 && [number(population), "people"],
      community.latency_ms > 0 && [milliseconds(community.latency_ms), "one way"],
    ]),
    communityFacts(community),
    radio && [el("h3", "Radio link"), radioFacts(radio)],
    routeList(community),
    shelter && [el("h3", shelter.name), shelterFacts(shelter)],
  ];
}

/** Splits `GE>SONET` by the known names, since a name may itself hold a `>`. */
function equipmentName(item) {
  const from = data.technologies.find((name) => item.startsWith(`${name}>`) && data.technologies.includes(item.slice(name.length + 1)));
  return from === undefined ? item : `${from} \u2192 ${item.slice(from.length + 1)}`;
}

function shelterFacts(shelter) {
  const listed = (text, inWords) => (text ? text.split(";").map((item) => el("p", inWords(item))) : "None");
  return facts([
    ["Equipment", listed(shelter.equipment, equipmentName)],
    ["Equipment cost", money(shelter.equipment_cost)],
    ...FITTINGS.filter(([, key]) => shelter[key]).flatMap(([title, key, cost]) => [
      [title, listed(shelter[key], (item) => item.replace("@", " \u00d7 "))],
      [`Cost of ${key}`, money(shelter[cost])],
    ]),
    ["Building cost", shelter.existing ? "None: it exists" : money(shelter.cost)],
    shelter.remote && ["Power", "No community is near"],
    shelter.routes.length > 0 && ["Routes passing through", number(new Set(shelter.routes).size)],
    known("Phase", shelter.phase, String),
  ]);
}

function shelterCard(shelter) {
  const place = shelter.host ? ["At ", linkTo(shelter.host)] : "Beside the road";
  return [heading(shelter.name, place), el("h3", shelter.existing ? "Existing shelter" : "New shelter"), shelterFacts(shelter)];
}

function radioFacts(radio) {
  return [
    facts([
      ["Length", distance(radio.length_m)],
      ["Cost", money(radio.cost)],
      known("Clearance", radio.clearance_m, distance),
      radio.users.length > 1 && ["Shared by", radio.users.map((community) => el("p", linkTo(community)))],
    ]),
    radio.profile ? profileChart(radio) : el("p.note.alert", "Line of sight was not checked."),
  ];
}

function linkCard(link) {
  const title = heading(`${link.radio ? "Radio" : link.technology} link`, [linkTo(placeOf(link.from)), " to ", linkTo(placeOf(link.to))]);
  if (link.radio) return [title, radioFacts(link.radio)];
  const carried = [...link.routes, ...twinOf(link)?.routes ?? []];
  const ends = endsOf([...new Set(carried)]);
  const traffic = total(carried, (route) => route.gbps);
  const optics = data.optics[link.technology];
  return [
    title,
    tiles([
      [distance(link.length_m), "of fibre"],
      [gbps(traffic), "traffic"],
      link.loss_db && [`${number(link.loss_db, 1)} dB`, link.amplifiers.length ? "worst span" : "loss"],
    ]),
    facts([
      optics.wavelengths > 1 && ["Wavelengths", number(Math.ceil(traffic / optics.gbps - 1e-9))],
      known("Signal to noise", link.osnr_db, (ratio) => `${number(ratio, 1)} dB`),
      link.amplifiers.length > 0 && ["Amplified at", link.amplifiers.map((shelter) => el("p", linkTo(placeOf(shelter))))],
    ]),
    foldedList(`Serves ${communityCount(ends.length)}`, ends, linkTo),
  ];
}
