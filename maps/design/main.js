// Puts the page together.

/** The network, and the unconnected communities near it. Others may be on another continent. */
function extent() {
  const built = L.latLngBounds([hub.at, ...trenches.flatMap((it) => it.line)]);
  const [placed, near] = [communities.filter((it) => it.at), built.pad(0.15)];
  const diagonal = built.getSouthWest().distanceTo(built.getNorthEast());
  const areAllNear = placed.every((it) => built.getCenter().distanceTo(it.at) <= diagonal);
  const places = placed.filter((it) => areAllNear || it.connected || near.contains(it.at));
  return [built.getSouthWest(), built.getNorthEast(), ...places.map((it) => it.at)];
}

for (const layer of [communityLayer, unconnectedLayer, shelterLayer, trenchLayer, linkLayer, roadLayer, nameLayer]) {
  addSwitch(layer());
}
addBaseMapChoice();
addSearch({
  prompt: "Find a community",
  places: byImportance,
  hint: (it) => (it.connected && it !== hub ? gbps(it.demand_gbps) : roleOf(it)),
  onChoose: (community) => selectSite(community, { zoom: true }),
});
openFrame({ title: data.title, overview: overview(), extent: extent(), attribution: summary.attribution });
drawLayers();

window.fibreplan = { map, switches, highlight }; // for a user's own scripts
