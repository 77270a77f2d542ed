// The tools that put something new on the map.

function addCommunity([place]) {
  const add = async (inputs) =>
    (await send({ do: "add_community", name: inputs.name.value, at: positionOf(place), columns: typedFigures(inputs) })) && showSelection();
  const card = [
    el("h2", "A new community"),
    el("p.muted", "Without a demand, it gets that of its people."),
    el("div.tools", form(add, field("Name", { name: "name", required: true, maxLength: 200 }), figureFields(), el("div.buttons", submit("Add")))),
  ];
  showSelection(card, [new PointSymbol(place, { radius: 7, fillColor: ADDED, renderer: highlightCanvas, interactive: false })]);
  byId("details").querySelector("input").focus();
}

function keepLine() {
  const follows = el("input", { type: "checkbox", checked: true });
  pick({
    prompt: "Click along the line, and double-click its end.",
    least: 2,
    more: el("label", follows, " Follow the roads"),
    onDone: (points) => send({ do: "keep_line", points: points.map(positionOf), follows_roads: follows.checked, leeway_m: leewayAt(points[0]) }),
  });
}

const drawArea = (what) => () =>
  pick({
    prompt: "Click the area's corners, and double-click the last.",
    least: 3,
    isArea: true,
    onDone: (points) => send({ do: what, points: points.map(positionOf) }),
  });

const addShelter = ([place]) => send({ do: "place_shelter", to: positionOf(place), leeway_m: leewayAt(place) });

const drawingTools = el("div.buttons.drawing", { role: "group", ariaLabel: "Draw on the map" },
  button("Add a community", () => pick({ prompt: "Click where the community is.", onDone: addCommunity })),
  button("Add a shelter", () => pick({ prompt: "Click where the shelter should stand.", onDone: addShelter })),
  button("Keep a line", keepLine),
  button("Forbid an area", drawArea("forbid_area")),
  button("Forbid shelters", drawArea("forbid_shelters")),
);
