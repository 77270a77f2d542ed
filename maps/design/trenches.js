// What the panel says about a trench, and about a cut of it.

const TRENCH_PLACES = {
  road: "Along a road",
  drop: "Off the road, to a community",
  gap: "Off the road, across a gap in the roads",
  water: "Under water",
};
const DECISIONS = { kept: "Kept by the planner", built: "Built already" };

function cableList(trench) {
  const counts = new Map();
  trench.cables.forEach(({ cable_type: type }) => counts.set(type, (counts.get(type) ?? 0) + 1));
  const laid = trench.strands_laid > 0 && el("p", `${number(trench.strands_laid)} strands laid already`);
  return [[...counts].map(([type, count]) => el("p", `${count} \u00d7 ${type}`)), laid];
}

function cutNote({ broken, rerouted }) {
  const lost = endsOf(broken);
  const saved = endsOf(rerouted).filter((community) => !lost.includes(community));
  const people = total(lost, peopleOf);
  const outcome = isAllToHub ? "A cut here would lose " : `A cut here would break ${counted(broken.length, "route")} between `;
  const loss = [outcome, el("b", communityCount(lost.length)), ".", people > 0 && ` They have ${number(people)} people.`];
  return [
    lost.length ? el("p.note.alert", loss) : el("p.note", "A cut here would lose nobody."),
    foldedList("Which ones", lost, linkTo),
    foldedList(`${communityCount(saved.length)} rerouted`, saved, linkTo),
  ];
}

function trenchCard(trench, cut) {
  const leased = isLeased(trench);
  const strands = leased ? trench.strand_limit : total(trench.cables, (cable) => cable.strands) + (trench.strands_laid ?? 0);
  return [
    heading(trench.name, [trench.section, TRENCH_PLACES[trench.kind]].filter(Boolean).join(" \u00b7 ")),
    tiles([
      [distance(trench.length_m), "long"],
      [number(trench.strands_used), "strands used"],
      strands > 0 && [number(strands - trench.strands_used), "spare"],
    ]),
    el("h3", leased ? "Lease" : "Cable and cost"),
    facts([
      leased ? ["Strand limit", strands > 0 ? number(strands) : "None"] : ["Cable", cableList(trench)],
      ["Traffic", gbps(total(cut.passing, (route) => route.gbps))],
      [leased ? "Lease cost" : "Digging cost", money(trench.cost)],
      trench.joins > 0 && ["Joins in that cost", number(trench.joins)],
      ringFact(rings.filter((ring) => ring.path.includes(trench))),
      trench.roads && ["Follows", trench.roads],
      trench.crossings && ["Crosses", trench.crossings.split(";").map((crossing) => crossing.replace(/^[^@]*@/, "")).join("; ")],
      known("Decided", DECISIONS[trench.status], String),
      known("Phase", trench.phase, String),
    ]),
    cutNote(cut),
  ];
}
