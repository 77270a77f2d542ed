// What the editor draws on the map: the last change, the edits, and every road once the view is close.

const ADDED = "#3ddc84";
const REMOVED = "#ff7a2e";
const FORBIDDEN = "#b3122e";
const EDIT_STYLES = {
  avoid: { color: FORBIDDEN, weight: 3, dashArray: "2 6", fillOpacity: 0.1 },
  keep: { color: "#f0e442", weight: 10, fillColor: "#f0e442", fillOpacity: 0.9 },
  no_shelter: { color: FORBIDDEN, weight: 1.5, dashArray: "4 3", fillColor: "#e69f00", fillOpacity: 0.12 },
};
const EDIT_NAMES = { avoid: "No digging", keep: "Kept", no_shelter: "No shelter" };
const EVERY_ROAD_ZOOM = 9;

map.createPane("edits").style.zIndex = 320;
map.createPane("change").style.zIndex = 390;
const UNDER = { renderer: L.canvas({ pane: "edits", padding: 0.3 }), interactive: false };
const OVER = { renderer: L.canvas({ pane: "change", padding: 0.3 }), interactive: false };

const latLngOf = ([lng, lat]) => L.latLng(lat, lng - 360 * Math.round((lng - data.centre) / 360));
const latLngsOf = (coordinates) => (typeof coordinates[0] === "number" ? latLngOf(coordinates) : coordinates.map(latLngsOf));
const pointsOfStep = ({ features }) => features.flatMap(({ geometry }) => (geometry ? [latLngsOf(geometry.coordinates)].flat(Infinity) : []));

function editLayer({ geometry, properties }) {
  const style = { ...EDIT_STYLES[properties.action], ...UNDER };
  const places = latLngsOf(geometry.coordinates);
  if (geometry.type === "Point") return new PointSymbol(places, { ...style, weight: 1.5, radius: 9 });
  return (geometry.type === "Polygon" ? L.polygon : L.polyline)(places, style);
}

function editsSwitch() {
  const drawn = editor.state.steps.flatMap((step) => step.features).filter(({ properties }) => properties.action in EDIT_STYLES);
  const actions = [...new Set(drawn.map(({ properties }) => properties.action))];
  return { name: "Your edits", level: 0.2, features: drawn.map(editLayer), keys: actions.map((it) => [EDIT_NAMES[it], EDIT_STYLES[it]]) };
}

function changeSwitch(differences) {
  const styleOf = (feature) => {
    const style = differenceStyle(feature, feature.side === "B" ? ADDED : REMOVED);
    return feature.line ? { ...style, weight: style.weight + 1 } : { ...style, radius: style.radius + 1, color: INK };
  };
  // A dark edge tells a change from a route that is lit up in the same hue.
  const casingOf = (feature) => L.polyline(feature.line, { ...styleOf(feature), ...OVER, color: INK, weight: styleOf(feature).weight + 2.5 });
  const ordered = [...(differences?.features ?? [])].sort((a, b) => Boolean(a.at) - Boolean(b.at) || a.side.localeCompare(b.side));
  return {
    name: "Last change",
    level: 9,
    features: [...ordered.filter((feature) => feature.line).map(casingOf), ...ordered.map((feature) => differenceLayer(feature, { ...styleOf(feature), ...OVER }))],
    keys: [["Added", { color: ADDED, weight: 4.5 }], ["Removed", { color: REMOVED, weight: 4.5 }]],
  };
}

// A large region's backdrop has only its main roads, and a trench can be dragged on to any.
const everyRoad = L.polyline([], { color: "#d6d6cf", weight: 1, renderer: backdropCanvas, interactive: false });

async function showEveryRoad() {
  if (map.getZoom() < EVERY_ROAD_ZOOM || !isShown("Roads")) return void everyRoad.remove();
  const bounds = (everyRoad.wanted = map.getBounds().pad(0.1));
  const sides = { west: bounds.getWest(), south: bounds.getSouth(), east: bounds.getEast(), north: bounds.getNorth() };
  const lines = await ask("/roads", sides).catch(() => []); // the next poll says so if the editor has gone
  if (bounds === everyRoad.wanted && isShown("Roads")) everyRoad.setLatLngs(lines.map(unpack)).addTo(map);
}

map.on("moveend layersdrawn", showEveryRoad);
