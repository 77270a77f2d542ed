// The panel's first page: what the design costs and what it achieves.

const COST_ITEMS = { trench: "Trenches", shelter: "Shelters", cable: "Cables", equipment: "Equipment", lease: "Leases" };
const compact = new Intl.NumberFormat("en", { notation: "compact", minimumFractionDigits: 1, maximumFractionDigits: 1 });

const dollars = (value) => `$${number(value)}`;
const roughDollars = (value) => (value < 1000 ? dollars(value) : `$${compact.format(value)}`);
const gbps = (value) => `${number(value, value < 1 ? 3 : 1)} Gbps`;

function costChart() {
  const { total: whole, ...parts } = summary.cost;
  if (summary.lease) Object.assign(parts, { trench: parts.trench - summary.lease.cost, lease: summary.lease.cost });
  const largest = Math.max(...Object.values(parts)) || 1;
  const bar = ([item, cost]) =>
    el("div", { title: dollars(cost) },
      el("span", COST_ITEMS[item] ?? item),
      el("i", { style: `width:${(100 * cost) / largest}%` }),
      el("b", roughDollars(cost)),
      el("span.muted", `${number((100 * cost) / (whole || 1))}%`),
    );
  return el("div.bars", Object.entries(parts).map(bar));
}

function certificate() {
  const { cost, lower_bound: bound, gap } = summary.civil;
  const start = `Trenches and shelters cost ${roughDollars(cost)}`;
  if (gap === 0) return el("p.note", `${start}, which is `, el("b", "optimal"), " for the candidate shelter sites.");
  if (!bound) return el("p.note", `${start}. No lower bound was proven for this design.`);
  const above = Math.ceil(1000 * (cost / bound - 1)) / 10; // rounded up, since it is a guarantee
  const proof = `: no design on these shelter sites costs under ${dollars(Math.floor(bound))}.`;
  return el("p.note", `${start}, `, el("b", `at most ${above}% above optimal`), proof);
}

function overview() {
  const { connected } = summary.communities;
  const leased = total(trenches.filter(isLeased), (it) => it.length_m);
  const dug = total(trenches, (it) => it.length_m) - leased;
  return [
    el("h3", "Total cost"),
    el("p.headline", dollars(summary.cost.total)),
    el("p.muted", `Serves ${number(connected)} of ${counted(connected + summary.communities.unconnected, "community", "communities")}`),
    tiles([
      [number(dug / 1000, dug < 1e5 ? 1 : 0), "km of trench"],
      leased > 0 && [number(leased / 1000, leased < 1e5 ? 1 : 0), "km leased"],
      [number(summary.shelters), summary.shelters === 1 ? "shelter" : "shelters"],
      !leased && [number(connected), "connected"],
    ]),
    el("h3", "Cost breakdown"),
    costChart(),
    certificate(),
    foldedList(`${counted(unconnected.length, "community", "communities")} not connected`, unconnected, linkTo),
    foldedList(counted(summary.warnings?.length ?? 0, "warning"), summary.warnings ?? [], (text) => text),
    el("h3", "Explore"),
    el("p.muted", "Click a community for its route, a shelter for its equipment, or a trench for its cable and what a cut would lose."),
  ];
}
