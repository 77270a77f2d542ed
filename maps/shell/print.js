// Lays the whole network, its legend and its totals out on one page, and puts the screen back afterwards.

const isPrinting = () => document.documentElement.classList.contains("printing");

addEventListener("beforeprint", () => {
  if (isPrinting()) return;
  const [centre, zoom, wasOpen] = [map.getCenter(), map.getZoom(), byId("legend").open];
  document.documentElement.classList.add("printing");
  byId("legend").open = true;
  map.invalidateSize({ pan: false }).fitBounds(L.latLngBounds(shown.extent), { padding: [25, 25], maxZoom: 14, reset: true });
  drawLabels(shown.labels());
  addEventListener("afterprint", () => {
    document.documentElement.classList.remove("printing");
    byId("legend").open = wasOpen;
    map.invalidateSize({ pan: false }).setView(centre, zoom, { reset: true });
  }, { once: true });
});
