// How each thing is drawn. Hues are Okabe and Ito's, which colour-blind readers can tell apart; cables differ in
// lightness and width.

const TECHNOLOGY_COLOURS = ["#009e73", "#e69f00", "#b5529a", "#56b4e9", "#d55e00", "#000000"];
const TECHNOLOGY_DASHES = [undefined, "7 5", "1 5"];
const CABLE_RAMP = [[62, 148, 210], [11, 88, 160], [10, 28, 78]];
const RISK_COLOURS = ["#f2c14e", "#f08a24", "#cf3f1c", "#6d0f1f"];
const RISK_SHARES = [0.01, 0.1, 0.5, Infinity];
const ALERT = "#d55e00";
const SAFE = "#009e73";

const ROAD = { color: "#d6d6cf", weight: 0.8 };
const WATER = { color: "#b4cfe0", weight: 0.8, fillColor: "#dcebf4", fillOpacity: 1 };
const BARE_TRENCH = { color: "#8a94a1", weight: 1.5 };
const LEASE = { color: "#7a5195", weight: 2.6, dashArray: "5 5" };
const OFF_ROAD = { color: "#9a5b13", weight: 2.2, dashArray: "4 4" };
const UNDER_WATER = { color: "#00a0a8", weight: 3.2, dashArray: "1 5" };
const BUILT = { color: "#6b7480", weight: 3 };
const RADIO = { color: "#b5529a", weight: 1.8, dashArray: "8 4 1 4" };
const RING = { color: "#bfe8d9", weight: 9 };
const LIT_RING = { color: SAFE, weight: 5 };
const SECOND_ROUTE = { color: INK, weight: 3.5, dashArray: "7 7" };
const HUB = { shape: "star", radius: hubs.length > 8 ? 9 : 13, fillColor: "#f0e442", weight: 1.6 };
const UNCONNECTED = { shape: "cross", radius: 6.5, fillColor: ALERT, color: "#fff", weight: 0.8 };
const SHELTER = { shape: "square", radius: 3.8, fillColor: "#e69f00", color: "#5c3d00" };
const EXISTING_SHELTER = { ...SHELTER, fillColor: "#b9c0c9", color: INK };
const COMMUNITY = { radius: 2.7, fillColor: "#fff", color: "#2b3645" };
const COMMUNITY_KINDS = [
  { name: "Backbone", fits: (community) => community.backbone, style: { fillColor: INK, color: "#fff" } },
  { name: "Protected", fits: (community) => community.protected && !community.shared_m, style: { fillColor: "#8fdcc3" } },
  { name: "Protected in part", fits: (community) => community.protected && community.shared_m > 0, style: { color: SAFE, weight: 1.8 } },
  { name: "By radio", fits: (community) => community.radio, style: { fillColor: RADIO.color, color: "#fff" } },
  { name: "By satellite", fits: ({ medium }) => medium === "satellite", style: { shape: "triangle", fillColor: "#56b4e9" } },
];
const TRENCH_KINDS = [
  { name: "Leased fibre", fits: isLeased, style: LEASE },
  { name: "Built already", fits: ({ status }) => status === "built", style: BUILT },
  { name: "Under water", fits: ({ kind }) => kind === "water", style: UNDER_WATER },
  { name: "Off the road", fits: ({ kind }) => kind !== "road", style: OFF_ROAD },
];

const cableTypes = [...new Map(cables.map((cable) => [cable.cable_type, cable.strands]))].sort((a, b) => a[1] - b[1]);
const cableStyles = new Map(cableTypes.map(([name], rank) => [name, rampStyle(rank / Math.max(cableTypes.length - 1, 2))]));

function rampStyle(share) {
  const place = share * (CABLE_RAMP.length - 1);
  const low = Math.min(Math.floor(place), CABLE_RAMP.length - 2);
  const mixed = CABLE_RAMP[low].map((from, channel) => from + (place - low) * (CABLE_RAMP[low + 1][channel] - from));
  return { color: `rgb(${mixed.map(Math.round)})`, weight: 2 + 5 * share };
}

/** A trench along a road is drawn as its largest cable. */
function trenchStyle(trench) {
  const [largest] = [...trench.cables].sort((a, b) => b.strands - a.strands);
  return TRENCH_KINDS.find(({ fits }) => fits(trench))?.style ?? cableStyles.get(largest?.cable_type) ?? BARE_TRENCH;
}

const { hasPeople } = data;
const riskStyles = [
  ["Nobody", { color: SAFE, weight: 2.2 }],
  ...["Under 1%", "1 to 10%", "10 to 50%", "Over half"].map((name, rank) => [name, { color: RISK_COLOURS[rank], weight: 2 + rank }]),
];

/** By the share of those served that a cut loses. */
function riskStyle({ people_cut: people, communities_cut: count }) {
  const share = hasPeople ? people / summary.people.connected : count / summary.communities.connected;
  return riskStyles[count ? 1 + RISK_SHARES.findIndex((most) => share < most) : 0][1];
}

function technologyStyle(name) {
  const index = data.technologies.indexOf(name);
  if (index < 0) return RADIO;
  const dashArray = TECHNOLOGY_DASHES[Math.floor(index / TECHNOLOGY_COLOURS.length) % TECHNOLOGY_DASHES.length];
  return { color: TECHNOLOGY_COLOURS[index % TECHNOLOGY_COLOURS.length], weight: 1.2 + 0.8 * Math.min(index, 3), dashArray };
}

const served = byImportance.filter((community) => community.connected && !community.isHub);
const leastDemand = served.at(-1)?.demand_gbps;
const mostDemand = served[0]?.demand_gbps;

/** Demands under ten times the least never look large. */
function demandRadius(gbps) {
  const share = (gbps - leastDemand) / Math.max(mostDemand - leastDemand, 10 * leastDemand, 1e-9);
  return COMMUNITY.radius + 6 * Math.sqrt(share);
}

function communityStyle(community) {
  if (community.isHub) return HUB;
  if (!community.connected) return unconnected.length > 30 ? { ...UNCONNECTED, radius: 4 } : UNCONNECTED;
  const kind = COMMUNITY_KINDS.find(({ fits }) => fits(community));
  return { ...COMMUNITY, ...kind?.style, radius: demandRadius(community.demand_gbps) + (kind ? 1 : 0) };
}

/** A community's own shelter frames its circle, so that both can be seen. */
function shelterStyle({ existing, host }) {
  const radius = host && !host.isHub ? communityStyle(host).radius + 1.8 : SHELTER.radius;
  return { ...(existing ? EXISTING_SHELTER : SHELTER), radius };
}

const siteStyle = (site) => (isCommunity(site) ? communityStyle(site) : shelterStyle(site));
