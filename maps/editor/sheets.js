// The panel's sheets: what the last change did, the list of edits, the prices, the versions and the longer search.

const SEARCH_LENGTHS = { "30 seconds": 30, "2 minutes": 120, "10 minutes": 600 };
const MOST_NAMED = 3;
const openSheets = new Set();

function sheet(key, title, ...content) {
  const details = el("details.sheet", { open: openSheets.has(key) }, el("summary", { id: `sheet-${key}` }, title), content);
  details.ontoggle = () => openSheets[details.open ? "add" : "delete"](key);
  return details;
}

function changeTiles([before, after]) {
  const rise = (key) => after[key] - before[key];
  const hours = data.hasPeople ? ["personHours", "person-hours down a year"] : ["communityHours", "community-hours down a year"];
  return tiles([
    [signed(rise("cost"), roughMoney), "total, before allowances"],
    data.hasPeople && (rise("people") || !rise("communities")) ? [signed(rise("people"), rough), "people served"] : [signed(rise("communities"), number), `${Math.abs(rise("communities")) === 1 ? "community" : "communities"} served`],
    [signed(rise(hours[0]), rough), hours[1]],
  ]);
}

/** Names a few communities that are worse off in one way, and folds many into a list. */
function worseOff(way, towns) {
  const row = ([id, name, cause]) => [action(name, () => shown.reveal(id, name)), `: ${cause[0].toLowerCase()}${cause.slice(1)}`];
  const named = () => towns.map((town) => el("p", `${way[0].toUpperCase()}${way.slice(1)}, `, row(town)));
  return towns.length > 0 && el("div.note.alert", towns.length > MOST_NAMED ? foldedList(`${communityCount(towns.length)} now ${way}`, towns, row) : named());
}

function changesTitle({ changes }) {
  const metres = [total(changes, (it) => it.addedM), -total(changes, (it) => it.removedM)].filter((it) => Math.abs(it) >= 1);
  return [counted(changes.length, "change"), ...metres.map((it) => signed(it, distance))].join(", ");
}

function changeSheet({ title, figures, lost, weakened, warnings }, differences) {
  const [before, after] = figures;
  const isUnmoved = differences?.changes.length === 0;
  return el("div.change",
    el("b", title),
    changeTiles(figures),
    el("p", "The total is ", el("b", roughMoney(after.cost)), "."),
    after.npv !== null && el("p", { id: "npv" }, "The present value is ", el("b", roughMoney(after.npv)), before.npv !== null && [" ", el("span.unbroken", `(${signed(after.npv - before.npv, roughMoney)})`)], "."),
    before.worstCut !== after.worstCut && ![before.worstCut, after.worstCut].includes(null) && el("p", `The worst cut now loses ${number(after.worstCut)} people, not ${number(before.worstCut)}.`),
    worseOff("left out", lost),
    worseOff("less protected", weakened),
    warnings.length === 1 ? el("p.note", warnings) : foldedList(counted(warnings.length, "new warning"), warnings, (text) => text),
    isUnmoved && el("p.muted", "No trench or shelter moved."),
    differences && !isUnmoved && sheet("change", changesTitle(differences),
      changeList(differences, (change) => fitTo(pointsOf(change.features), 12)),
    ),
  );
}

function editsSheet() {
  const { steps } = editor.state;
  const row = (step, index) => {
    const points = pointsOfStep(step);
    const town = step.features.find(({ properties }) => properties.id && properties.name)?.properties;
    const show = points.length ? () => fitTo(points, 11) : town && (() => shown.reveal(town.id, town.name));
    const takeOut = action("Take out", () => send({ do: "take_out", number: index + 1 }));
    takeOut.setAttribute("aria-label", `Take out: ${step.note}`);
    return el("li", el("div.pair", show ? action(`${index + 1}. ${step.note}`, show) : `${index + 1}. ${step.note}`, takeOut));
  };
  const hint = "Click a trench, a shelter or a community to change it, or drag its handle. The buttons on the map add to it.";
  return sheet("edits", `Edits (${steps.length})`, steps.length ? el("ol.rows", steps.map(row)) : el("p.muted", hint));
}

function pricesSheet() {
  const apply = (inputs) => {
    const typed = [...inputs].filter((input) => input.name && input.value !== input.defaultValue);
    if (typed.length) send({ do: "change_prices", texts: Object.fromEntries(typed.map((input) => [input.name, input.value])) });
  };
  return sheet("prices", "Budget and prices", form(apply,
    editor.state.prices.map(([name, title, defaultValue]) => field(title, { name, defaultValue, placeholder: defaultValue ? "" : "None" })),
    el("p.muted", "Write a budget as 40M, or its phases as 10M; 30M. ", `It limits the ${data.coversCapital ? "capital, with" : "total, before"} allowances.`),
    editor.state.prices.some(([name]) => name === "risk.outage_cost") && el("p.muted", "With a price for an hour down, second routes are added where they save more than they cost."),
    el("div.buttons", submit("Apply prices")),
  ));
}

function versionsSheet() {
  const { versions } = editor.state;
  const of = (text, what, name) => Object.assign(action(text, () => send({ do: what, name })), { ariaLabel: `${text} ${name}` });
  const row = ({ name, isCurrent }) =>
    el("li", el("div.pair", name, el("span", isCurrent ? el("span.muted", "Shown") : of("Open", "open_version", name), " \u00b7 ", of("Delete", "delete_version", name))));
  const choice = (title, name, value) =>
    el("label.pair", title, Object.assign(el("select", { name }, el("option", { value: "" }, "The current design"), versions.map((it) => el("option", { value: it.name }, it.name))), { value }));
  const compare = ({ a, b }) => window.open(addressOf("/compare", { a: a.value, b: b.value }), "_blank", "noopener");
  return sheet("versions", `Versions (${versions.length})`,
    el("ul.rows", versions.map(row)),
    form(({ version }) => send({ do: "name_version", name: version.value }),
      field("Name this one", { name: "version", required: true, maxLength: 200 }),
      el("div.buttons", submit("Keep as a version")),
    ),
    versions.length > 0 && form(compare, choice("Compare", "a", versions[0].name), choice("With", "b", ""), el("div.buttons", submit("Compare in a new tab"))),
  );
}

let isReporting = false;

async function downloadReport(paper) {
  if (isReporting) return;
  const show = (isUnderWay) => (byId("reporting").hidden = !(isReporting = isUnderWay));
  show(true);
  try {
    const href = URL.createObjectURL(await (await answerTo("/report", { paper })).blob());
    el("a", { href, download: "report.pdf" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    update({ message: error.message });
  }
  show(false);
}

const reportSheet = () =>
  sheet("report", "Report",
    el("p.muted", "A PDF of the design as it is now: a page for a board, the budget, the business case and a sheet for each section."),
    el("div.buttons", button("Download for A4", () => downloadReport("a4")), button("Download for Letter", () => downloadReport("letter"))),
    el("p.note", { id: "reporting", role: "status", hidden: !isReporting }, "Setting the report, which can take half a minute."),
  );

const searchSheet = () =>
  sheet("search", "Search longer",
    el("p.muted", "An edit changes only what lies around it. This searches the whole region with your edits, and proves a bound."),
    el("div.buttons", Object.entries(SEARCH_LENGTHS).map(([text, seconds]) => command(text, { do: "search", seconds }))),
  );
