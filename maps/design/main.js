// Puts the page together.

const NEAR_M = 150e3;

/** The network, and the communities of its region that it leaves out. Others may be on another continent. */
function extent() {
  const placed = communities.filter((community) => community.at);
  const built = L.latLngBounds(hubs.map((hub) => hub.at));
  trenches.forEach((trench) => built.extend(trench.line));
  const region = L.latLngBounds(built.getSouthWest(), built.getNorthEast());
  data.roads.forEach((road) => region.extend(unpack(road)));
  const radius = Math.max(region.getSouthWest().distanceTo(region.getNorthEast()), NEAR_M);
  const places = placed.filter((place) => place.connected || region.getCenter().distanceTo(place.at) <= radius);
  return [built.getSouthWest(), built.getNorthEast(), ...places.map((place) => place.at)];
}

/** What the search says beside a match. A community that has a namesake is told by its people and its neighbour. */
function hintOf(place) {
  if (!isCommunity(place)) return place.section ?? "";
  const hasNamesake = communities.some((other) => other !== place && other.name.toLowerCase() === place.name.toLowerCase());
  if (!hasNamesake) return place.connected && !place.isHub ? gbps(place.demand_gbps) : roleOf(place);
  const neighbour = place.at && nearestOf(communities.filter((other) => other.name !== place.name), place.at);
  return [place.population > 0 && `${number(place.population)} people`, neighbour && `near ${neighbour.name}`, place.id].filter(Boolean).join(", ");
}

/** The id of a community that was added may have changed, so it only tells namesakes apart. */
function reveal(id, name) {
  const named = communities.filter((community) => community.name === name);
  if (named.length) select(named.find((community) => community.id === id) ?? named[0], { zoom: true });
}

const layers = [communityLayer, unconnectedLayer, shelterLayer, trenchLayer, ringLayer, riskLayer, radioLayer, linkLayer];
present({
  title: data.title,
  layers: [...layers, roadLayer, waterLayer, nameLayer].map((layer) => layer()),
  overview: overview(),
  search: {
    prompt: "Find a community, or an id",
    places: byImportance,
    withId: featureOf,
    hint: hintOf,
    onChoose: (feature) => select(feature, { zoom: true }),
  },
  labels: labelledPlaces,
  open: (id) => features.has(id) && select(featureOf(id), { holdsView: true }),
  reveal,
  onClear: () => (litSites = []),
  extent: extent(),
  attribution: summary.attribution,
});
