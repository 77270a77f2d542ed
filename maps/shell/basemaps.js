// Online base maps. Nothing is requested until one is chosen.

const ESRI = "https://server.arcgisonline.com/ArcGIS/rest/services";
const BASE_MAPS = {
  "Light grey": {
    url: `${ESRI}/Canvas/World_Light_Gray_Base/MapServer/tile/{z}/{y}/{x}`,
    attribution: "Powered by Esri. Base map: Esri, HERE, Garmin, &copy; OpenStreetMap contributors",
    maxNativeZoom: 16,
  },
  OpenStreetMap: {
    url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    attribution: 'Base map &copy; <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  },
  Satellite: {
    url: `${ESRI}/World_Imagery/MapServer/tile/{z}/{y}/{x}`,
    attribution: "Powered by Esri. Imagery: Esri, Maxar, Earthstar Geographics",
    opacity: 0.75,
  },
};

function addBaseMapChoice() {
  const failure = el("p", { hidden: true }, "It did not load. Check the connection, or try another.");
  const choice = el("select", ["None", ...Object.keys(BASE_MAPS)].map((name) => el("option", name)));
  let shown;
  choice.title = "Needs an internet connection";
  choice.onchange = () => {
    shown?.off("tileerror tileload").remove();
    failure.hidden = true;
    if (switches.has("Water")) switches.get("Water").box.checked = choice.value === "None"; // a base map has its own
    drawLayers();
    const source = BASE_MAPS[choice.value];
    shown = source && L.tileLayer(source.url, { ...source, maxZoom: 19 }).addTo(map);
    shown?.on("tileerror tileload", (event) => (failure.hidden = event.type === "tileload"));
  };
  byId("layers").append(el("div", el("label", "Base map", choice), failure));
}
