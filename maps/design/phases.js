// Steps through the phases, fading what is not built yet.

const phased = [];
let shownPhase = Infinity;

const isBuilt = (feature) => !(feature.phase > shownPhase);
const lastPhase = (someFeatures) => Math.max(0, ...someFeatures.map((feature) => feature.phase ?? 0));

/** A link is lit once its trenches are dug, and both ends of some route over it are served. */
const linkPhase = (link) => Math.max(lastPhase(link.path), Math.min(...link.routes.map((route) => lastPhase([route.from, route.to]))));

/** Notes the layer that draws a feature, and returns it. */
function inPhase(feature, layer) {
  if (feature.phase) phased.push([feature.phase, layer]);
  return layer;
}

function showPhase(last) {
  shownPhase = last;
  redrawLabels();
  for (const [phase, layer] of phased) {
    const opacity = phase <= last ? 1 : 0.13;
    layer.setStyle({ opacity, fillOpacity: opacity });
  }
}

function phaseStepper() {
  const { phases } = summary;
  if (!phases) return null;
  const figures = el("div");
  const buttons = phases.map(({ phase }) => el("button", { type: "button", onclick: () => choose(phase) }, String(phase)));
  function choose(last) {
    const soFar = phases.slice(0, last);
    const towns = communities.filter((community) => community.phase === last).sort((a, b) => peopleOf(b) - peopleOf(a));
    const row = (town) => el("div.pair", linkTo(town), town.population > 0 && el("span", `${number(town.population)} people`));
    const list = foldedList(`Phase ${last} connects ${communityCount(towns.length)}`, towns, row);
    if (list) list.open = figures.hasChildNodes();
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", index + 1 === last));
    figures.replaceChildren(facts([
      [`Phase ${last} costs`, money(soFar.at(-1).cost)],
      ["Its capital, with allowances", money(soFar.at(-1).capital)],
      ["Spent so far", money(total(soFar, ({ cost }) => cost))],
      ["Communities so far", number(total(soFar, ({ communities: count }) => count))],
      ["Gained so far", percentage(total(soFar, ({ value }) => value), summary.coverage.of)],
    ]), list || "");
    showPhase(last);
  }
  choose(phases.length);
  return [el("h3", "Phases"), el("div.stepper", buttons), figures];
}
