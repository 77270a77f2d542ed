// What differs between two designs: on the map, and as a list with the largest change first.

const SIDE_COLOURS = { A: "#d55e00", B: "#0072b2", both: "#6b7785" };
const MOST_OPEN_CHANGES = 8;

/** Makes objects of the packed features, and gives each change its own. */
function unpackDifferences({ features: packed, changes, ...rest }) {
  const featureOf = ([layer, side, name, metres, people, isHub, shape]) => {
    const isLine = layer === "trenches" || layer === "radio";
    return { layer, side, name, metres, people, isHub, ...(isLine ? { line: unpack(shape) } : { at: shape }) };
  };
  const features = new Map(Object.entries(packed).map(([row, values]) => [Number(row), featureOf(values)]));
  const whole = changes.map((change, index) => ({ ...change, id: `change-${index + 1}`, features: change.rows.map((row) => features.get(row)) }));
  whole.forEach((change) => change.features.forEach((feature) => (feature.change = change)));
  return { ...rest, features: [...features.values()], changes: whole };
}

function differenceStyle({ layer, side, isHub }, color = SIDE_COLOURS[side]) {
  const isShared = side === "both";
  if (layer === "trenches") return { color, weight: isShared ? 1.8 : 3.5 };
  if (layer === "radio") return { color, weight: isShared ? 1.2 : 2.2, dashArray: "8 4 1 4" };
  if (layer === "shelters") return { shape: "square", radius: isShared ? 2.8 : 4, fillColor: color };
  if (isHub) return { shape: "star", radius: 12, weight: 1.6, fillColor: isShared ? "#f0e442" : color };
  return { radius: isShared ? 2.5 : 5, fillColor: color };
}

const differenceLayer = (feature, style) => (feature.line ? L.polyline(feature.line, style) : new PointSymbol(feature.at, style));
const pointsOf = (someFeatures) => someFeatures.flatMap((feature) => feature.line ?? [feature.at]);

function changeInWords({ addedM, removedM, people, communities, shelters, features }) {
  const more = (count, one, many) => count !== 0 && `${signed(count, number)} ${Math.abs(count) === 1 ? one : many}`;
  const isOfShelters = features.every(({ layer }) => layer === "shelters");
  return [
    addedM >= 1 && signed(addedM, distance),
    removedM >= 1 && signed(-removedM, distance),
    more(shelters, "shelter", "shelters"),
    people ? more(people, "person", "people") : more(communities, "community", "communities"),
  ].filter(Boolean).join(", ") || (isOfShelters ? "A shelter moved" : "Moved, or served by radio");
}

/** `onChoose` gets the change that is clicked. */
function changeList({ changes, rise }, onChoose, mostOpen = MOST_OPEN_CHANGES) {
  const row = (change) => [
    el("div.pair", action(change.place, () => onChoose(change)), rise !== null && el("b", signed(change.cost, roughMoney))),
    el("p.muted", changeInWords(change)),
  ];
  const rest = rise - total(changes, (change) => change.cost);
  const others = changes.slice(mostOpen);
  return [
    el("ul.rows",
      changes.slice(0, mostOpen).map((change) => el("li", row(change))),
      rise !== null && Math.abs(rest) >= 1 && el("li", el("div.pair", "Cables, equipment and prices elsewhere", el("b", signed(rest, roughMoney)))),
    ),
    foldedList(counted(others.length, "smaller change"), others, row),
  ];
}
