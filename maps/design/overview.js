// The panel's first page: what the design achieves, what it costs and what it risks.

const COST_ITEMS = {
  trench: "Trenches", shelter: "Shelters", cable: "Cables", equipment: "Equipment",
  lease: "Leases", radio: "Radio", satellite: "Satellite",
};

const paragraphs = (selector, lines) => lines.length > 0 && el(selector, lines.map((line) => el("p", line)));

function costChart() {
  const { total: whole, radio, satellite, ...parts } = summary.cost;
  Object.assign(parts, radio && { radio }, satellite && { satellite });
  if (summary.lease) Object.assign(parts, { trench: parts.trench - summary.lease.cost, lease: summary.lease.cost });
  const largest = Math.max(...Object.values(parts)) || 1;
  const bar = ([item, cost]) =>
    el("div", { title: money(cost) },
      el("span", COST_ITEMS[item] ?? item),
      el("i", { style: `width:${(100 * cost) / largest}%` }),
      el("b", roughMoney(cost)),
      el("span.muted", `${number((100 * cost) / (whole || 1))}%`),
    );
  return el("div.bars", Object.entries(parts).map(bar));
}

function estimateFacts() {
  const { estimate } = summary;
  return facts([
    ["Capital, with allowances", money(estimate.capital)],
    estimate.crossing_count > 0 && [`Of that, ${counted(estimate.crossing_count, "crossing")}`, money(estimate.crossings)],
    estimate.capital_per_person && ["For each person served", money(estimate.capital_per_person)],
    ["Upkeep a year", money(estimate.upkeep_a_year)],
    estimate.rent_a_year > 0 && ["Rent a year", money(estimate.rent_a_year)],
    [`Present cost, ${estimate.life_years} years`, money(estimate.present_cost)],
  ]);
}

function businessSection() {
  return summary.business && [el("h3", "Business case"), paragraphs("div", sentences.business), sensitivityChart(summary.business)];
}

function areaList() {
  const row = ({ area, cost, trench_km: km }) => el("div.pair", area, el("span", `${distance(1000 * km)}, ${roughMoney(cost)}`));
  return foldedList("By area, before allowances", (summary.areas ?? []).filter(({ cost }) => cost > 0), row);
}

function coverageChart() {
  const { curve, value, measure } = summary.coverage;
  const titles = { population: "People served", npv: summary.coverage.net_of_costs && "Present value" };
  const [spent, xTitle] = data.coversCapital ? [summary.estimate.capital, "Capital"] : [summary.cost.total];
  return curve && curveChart("Coverage, by cost", titles[measure] || `Gained: ${measure}`, curve, [spent, value], xTitle);
}

function riskSection() {
  const { curve, worst_cuts: cuts, person_hours_a_year: personHours, community_hours_a_year: communityHours } = summary.risk;
  const own = [summary.cost.total, hasPeople ? personHours : communityHours];
  const cutLink = ({ trench }) => action(`${featureOf(trench).section}, ${trench}`, () => selectTrench(featureOf(trench), { zoom: true }));
  return sentences.risk.length > 0 && [
    el("h3", "Risk"),
    paragraphs("div", sentences.risk),
    ringList(),
    cuts.length > 0 && facts(cuts.map((cut) => [cutLink(cut), hasPeople ? `${number(cut.people)} people` : communityCount(cut.communities)])),
    curve && curveChart("Downtime, by cost", `${hasPeople ? "Person" : "Community"}-hours a year`, curve, own),
  ];
}

/** Those who are left out, under each reason, the largest first. */
function leftOutSection() {
  const reasonOf = (community) => data.reasons[community.reason] ?? ["No reason was recorded", ""];
  const byCause = new Map(unconnected.map((community) => [reasonOf(community)[0], []]));
  [...unconnected].sort((a, b) => peopleOf(b) - peopleOf(a)).forEach((community) => byCause.get(reasonOf(community)[0]).push(community));
  const row = (community) => [
    el("div.pair", linkTo(community), community.population > 0 && el("span", `${number(community.population)} people`)),
    el("p.muted", community.cost_to_add ? `Adding it would cost about ${roughMoney(community.cost_to_add)}` : reasonOf(community)[1]),
  ];
  return unconnected.length > 0 && [
    el("h3", `${communityCount(unconnected.length)} left out`),
    [...byCause].map(([cause, members]) => foldedList(`${cause} (${number(members.length)})`, members, row)),
  ];
}

function overview() {
  const leased = total(trenches.filter(isLeased), (trench) => trench.length_m);
  const dug = total(trenches, (trench) => trench.length_m) - leased;
  return [
    el("div.printed",
      el("h3", "Total cost, before allowances"),
      el("p.headline", money(summary.cost.total)),
      el("p.muted", `The capital, with allowances, is ${money(summary.estimate.capital)}.`, summary.business && ` The present value is ${money(summary.business.npv)}.`),
      paragraphs("div.lead", sentences.lead),
      tiles([
        [number(dug / 1000, dug < 1e5 ? 1 : 0), "km of trench"],
        leased > 0 && [number(leased / 1000, leased < 1e5 ? 1 : 0), "km leased"],
        [number(summary.shelters), summary.shelters === 1 ? "shelter" : "shelters"],
        !leased && [number(summary.communities.connected), "connected"],
      ]),
      el("h3", "Cost breakdown"),
      costChart(),
    ),
    paragraphs("div.note", trenches.length && !sentences.proof.length ? ["No lower bound on the cost was proven."] : sentences.proof),
    leftOutSection(),
    phaseStepper(),
    coverageChart(),
    el("h3", "Estimate"),
    estimateFacts(),
    areaList(),
    businessSection(),
    riskSection(),
    foldedList(counted(summary.warnings?.length ?? 0, "warning"), summary.warnings ?? [], (text) => text),
    el("h3", "Explore"),
    el("p.muted", "Click a community for its route, a shelter for its equipment, or a trench for its cable and what a cut would lose."),
  ];
}
