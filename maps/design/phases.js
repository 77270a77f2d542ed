// Steps through the phases, fading what is not built yet.

const phased = [];

/** Notes the layer that draws a feature, and returns it. */
function inPhase(feature, layer) {
  if (feature.phase) phased.push([feature.phase, layer]);
  return layer;
}

function showPhase(last) {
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
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", index + 1 === last));
    figures.replaceChildren(facts([
      [`Phase ${last} costs`, money(soFar.at(-1).cost)],
      ["Spent so far", money(total(soFar, ({ cost }) => cost))],
      ["Communities so far", number(total(soFar, ({ communities: count }) => count))],
      ["Gained so far", `${number((100 * total(soFar, ({ value }) => value)) / (summary.coverage.of || 1), 1)}%`],
    ]));
    showPhase(last);
  }
  choose(phases.length);
  return [el("h3", "Phases"), el("div.stepper", buttons), figures];
}
