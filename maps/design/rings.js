// The rings: their layer, their list and their cards.

const ringLink = (ring) => action(ring.name, () => selectRing(ring, { zoom: true }));
const ringLines = (ring) => ring.path.map((trench) => trench.line);
const ringFact = (some) => some.length > 0 && [some.length === 1 ? "Ring" : "Rings", some.map((ring) => el("p", ringLink(ring)))];
const ringList = () => foldedList(counted(rings.length, "ring"), rings, (ring) => [ringLink(ring), " ", el("span.muted", distance(ring.length_m))]);

function ringCard(ring) {
  const people = total(ring.towns, peopleOf);
  return [
    heading(ring.name, `Ring ${ring.id}`),
    tiles([[distance(ring.length_m), "long"], [number(ring.towns.length), "on it"], people > 0 && [rough(people), "people"]]),
    ring.towns.length > 0 && [el("h3", "Communities, in order"), el("ol.steps", ring.towns.map((town) => el("li.stop", linkTo(town))))],
  ];
}

function selectRing(ring, { zoom = false } = {}) {
  const lines = ringLines(ring);
  light(ringCard(ring), [litLine(lines, { color: "#fff", weight: 9 }), litLine(lines, LIT_RING)], ring.towns, ring);
  if (zoom) fitTo(lines.flat(), 13);
}

/** A band under the trenches, whose edges can be clicked. */
function ringLayer() {
  const band = (ring) =>
    inPhase({ phase: lastPhase(ring.path) }, clickable(L.polyline(ringLines(ring), { ...ON_NETWORK, ...RING }), ring.name, () => selectRing(ring)));
  return { name: "Rings", level: 0.5, features: rings.map(band), style: RING };
}
