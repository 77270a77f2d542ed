// How each thing is drawn. Hues are Okabe and Ito's, which colour-blind readers can tell apart; cables differ in
// lightness and width.

const TECHNOLOGY_COLOURS = ["#009e73", "#e69f00", "#b5529a", "#56b4e9", "#d55e00", "#000000"];
const TECHNOLOGY_DASHES = [undefined, "7 5", "1 5"];
const CABLE_RAMP = [[62, 148, 210], [11, 88, 160], [10, 28, 78]];
const ALERT = "#d55e00";

const ROAD = { color: "#d6d6cf", weight: 0.8 };
const LEASE = { color: "#7a5195", weight: 2.6, dashArray: "5 5" };
const BARE_TRENCH = { color: "#8a94a1", weight: 1.5 };
const HUB = { shape: "star", radius: 13, fillColor: "#f0e442", weight: 1.6 };
const UNCONNECTED = { shape: "cross", radius: 6.5, fillColor: ALERT, color: "#fff", weight: 0.8 };
const SHELTER = { shape: "square", radius: 3.8, fillColor: "#e69f00", color: "#5c3d00" };
const EXISTING_SHELTER = { ...SHELTER, fillColor: "#b9c0c9", color: INK };
const COMMUNITY = { radius: 2.7, fillColor: "#fff", color: "#2b3645" };
const BACKBONE = { ...COMMUNITY, fillColor: INK, color: "#fff" };

const cableTypes = [...new Map(cables.map((it) => [it.cable_type, it.strands]))].sort((a, b) => a[1] - b[1]);
const cableStyles = new Map(cableTypes.map(([name], rank) => [name, rampStyle(rank / Math.max(cableTypes.length - 1, 2))]));

function rampStyle(share) {
  const place = share * (CABLE_RAMP.length - 1);
  const low = Math.min(Math.floor(place), CABLE_RAMP.length - 2);
  const mixed = CABLE_RAMP[low].map((it, channel) => it + (place - low) * (CABLE_RAMP[low + 1][channel] - it));
  return { color: `rgb(${mixed.map(Math.round)})`, weight: 2 + 5 * share };
}

/** A trench with several cables is drawn as its largest. */
function trenchStyle(trench) {
  if (isLeased(trench)) return LEASE;
  const [largest] = [...trench.cables].sort((a, b) => b.strands - a.strands);
  return cableStyles.get(largest?.cable_type) ?? BARE_TRENCH;
}

function technologyStyle(name) {
  const [index, count] = [Math.max(data.technologies.indexOf(name), 0), TECHNOLOGY_COLOURS.length];
  const dashArray = TECHNOLOGY_DASHES[Math.floor(index / count) % TECHNOLOGY_DASHES.length];
  return { color: TECHNOLOGY_COLOURS[index % count], weight: 1.2 + 0.8 * Math.min(index, 3), dashArray };
}

const demands = byImportance.filter((it) => it.connected && it !== hub).map((it) => it.demand_gbps);
const [leastDemand, mostDemand] = [demands.at(-1), demands[0]];

/** Demands under ten times the least never look large. */
function demandRadius(gbps) {
  const share = (gbps - leastDemand) / Math.max(mostDemand - leastDemand, 10 * leastDemand, 1e-9);
  return COMMUNITY.radius + 6 * Math.sqrt(share);
}

function communityStyle(community) {
  if (community === hub) return HUB;
  if (!community.connected) return UNCONNECTED;
  return { ...(community.backbone ? BACKBONE : COMMUNITY), radius: demandRadius(community.demand_gbps) };
}

/** A community's own shelter frames its circle, so that both can be seen. */
function shelterStyle({ existing, host }) {
  const radius = host && host !== hub ? communityStyle(host).radius + 1.8 : SHELTER.radius;
  return { ...(existing ? EXISTING_SHELTER : SHELTER), radius };
}

const siteStyle = (site) => (isCommunity(site) ? communityStyle(site) : shelterStyle(site));
