// The tools on the card of a trench, a shelter or a community, and the handle by which each is dragged.

const handles = L.layerGroup().addTo(map);
let lastPressed; // where a trench was clicked, which is where it is grabbed

const command = (text, fields) => button(text, () => send(fields));
const moveButton = (text, prompt, move) => button(text, () => pick({ prompt, onDone: ([place]) => move(place) }));
const field = (title, properties) => el("label.pair", title, el("input", properties));
const form = (onSubmit, ...children) =>
  el("form", { onsubmit: (event) => (event.preventDefault(), onSubmit(event.target.elements)) }, children);
const submit = (text) => el("button.tool", { type: "submit" }, text);

function addHandle(place, title, move) {
  const icon = L.divIcon({ className: "handle", iconSize: [26, 26] });
  const handle = L.marker(place, { icon, title, draggable: true, keyboard: false, autoPan: true }).addTo(handles);
  const band = L.polyline([], SKETCH).addTo(handles);
  handle.on("drag", () => band.setLatLngs([place, handle.getLatLng()]));
  handle.on("dragend", async () => {
    if (await move(handle.getLatLng())) return;
    handle.setLatLng(place);
    band.setLatLngs([]);
  });
}

function grabbedAt({ line }) {
  const points = line.map((point) => map.project(point));
  const steps = points.slice(1).map((point, at) => [points[at], point]);
  const pressed = lastPressed && map.project(lastPressed);
  const foot = pressed && steps.map((step) => L.LineUtil.closestPointOnSegment(pressed, ...step)).find((it) => it.distanceTo(pressed) < LEEWAY_PIXELS);
  const [start, end] = steps[Math.floor(steps.length / 2)];
  return map.unproject(foot ?? start.add(end).divideBy(2));
}

function trenchTools(trench) {
  if (trench.status === "built") return null;
  const move = (place) => send({ do: "reroute", trench: trench.id, to: positionOf(place) });
  const canMove = trench.kind !== "drop";
  if (canMove) addHandle(grabbedAt(trench), "Drag on to another road", move);
  return el("div.buttons",
    command("Forbid", { do: "forbid_trench", trench: trench.id }),
    canMove && moveButton("Move\u2026", "Click the road that it should take.", move),
    trench.status === "kept" ? command("Release", { do: "release_trench", id: trench.id }) : command("Keep", { do: "keep_trench", trench: trench.id }),
  );
}

function shelterTools(shelter, noun = "") {
  if (shelter.existing) return null;
  const move = (place) => send({ do: "place_shelter", shelter: shelter.id, to: positionOf(place), leeway_m: leewayAt(place) });
  if (!noun) addHandle(shelter.at, "Drag to move the shelter", move);
  return el("div.buttons",
    command(`Forbid${noun}`, { do: "forbid_shelter", shelter: shelter.id }),
    moveButton(`Move${noun}\u2026`, "Click where the shelter should stand.", move),
    shelter.kept ? command(`Unpin${noun}`, { do: "release_shelter", id: shelter.id }) : command(`Pin${noun}`, { do: "pin_shelter", shelter: shelter.id }),
  );
}

const figureFields = (town = {}) => [
  field("People", { name: "population", type: "number", min: 0, step: 1, defaultValue: town.population ?? "" }),
  !editor.state.hasPairs && field("Demand, Gbps", { name: "demand_gbps", type: "number", min: 0.000001, step: "any", defaultValue: town.demand_gbps ?? "" }),
  (town.protected || town.max_ring_km > 0) && field("Longest ring, km", { name: "max_ring_km", type: "number", min: 0, step: "any", defaultValue: town.max_ring_km ?? "" }),
];

/** The figures that were typed, but for those that are as before. A limit that is emptied is lifted, by a 0. */
function typedFigures(inputs) {
  const typed = [inputs.population, inputs.demand_gbps].filter((input) => input?.value);
  const changed = [...typed, inputs.max_ring_km].filter((input) => input && input.value !== input.defaultValue);
  return Object.fromEntries(changed.map((input) => [input.name, input.valueAsNumber || 0]));
}

function roleBoxes(town, change) {
  const { protectsFrom } = editor.state;
  const roles = [
    !town.isHub && ["protect", "Protected", town.protect || (protectsFrom !== null && (town.population ?? 0) >= protectsFrom)],
    !town.isHub && "required" in town && ["required", "Required", town.required],
    ["backbone", "Backbone", town.backbone],
    ["hub", "Hub", town.isHub],
  ];
  const box = ([role, title, isOn]) => {
    const onchange = async ({ target }) => (await change({ columns: { ...typedFigures(byId("details").querySelector("form").elements), [role]: target.checked } })) || (target.checked = Boolean(isOn));
    return el("label", el("input", { type: "checkbox", name: role, checked: Boolean(isOn), onchange }), title);
  };
  return el("div.roles", roles.filter(Boolean).map(box));
}

function communityTools(town) {
  if (town.existing_hub) return null;
  const change = (fields) => send({ do: "change_community", community: town.id, ...fields });
  if (town.reason?.startsWith("removed by an edit")) return el("div.buttons", button("Bring back", () => change({})));
  const move = (place) => change({ to: positionOf(place) });
  const apply = (inputs) => Object.keys(typedFigures(inputs)).length && change({ columns: typedFigures(inputs) });
  if (town.at) addHandle(town.at, "Drag to move the community", move);
  return [
    roleBoxes(town, change),
    form(apply, figureFields(town), el("div.buttons",
      submit("Apply"),
      moveButton("Move\u2026", "Click where the community is.", move),
      !town.isHub && command("Remove", { do: "remove_community", community: town.id }),
    )),
    town.shelter && !town.isHub && !town.backbone && shelterTools(town.shelter, " its shelter"),
  ];
}

const CARD_TOOLS = { trench: trenchTools, shelter: shelterTools, community: communityTools };

map.getContainer().addEventListener("pointerdown", (event) => (lastPressed = map.mouseEventToLatLng(event)), { capture: true });
map.on("selected", ({ subject }) => {
  handles.clearLayers();
  if (picking) endPicking();
  const tools = CARD_TOOLS[subject?.type]?.(subject);
  if (tools) byId("details").querySelector("h2 + p").after(el("div.tools", tools));
});
