// What folium layers that a user adds expect to find on the page.

L.Icon.Default.imagePath = "";
L.Icon.Default.mergeOptions(markerImages);

// Folium calls jQuery only to parse a popup's markup and to wait for the page.
window.$ ??= (markup) =>
  typeof markup === "string"
    ? [...el("template", { innerHTML: markup }).content.children]
    : { ready: (callback) => setTimeout(callback) };
