// Draws the network, its chosen sites and their paths.

const ROLE_STYLES = [
  { shape: "square", radius: 7, fillColor: "#e69f00" },
  { radius: 6, fillColor: INK, color: "#ffffff" },
  { shape: "diamond", radius: 4.5, fillColor: "#56b4e9" },
];
const PLAIN_NODE = { radius: 4, fillColor: "#ffffff" };
const LINK = { color: "#8fa3b8", weight: 1.8 };
const USED_LINK = { color: "#0072b2", weight: 3.2 };
const LIT = { color: "#d55e00", weight: 5, renderer: highlightCanvas, interactive: false };

const rank = (role) => (data.roles.includes(role) ? data.roles.indexOf(role) : data.roles.length);
const styleOf = (role) => (data.roles.includes(role) && ROLE_STYLES[rank(role)]) || PLAIN_NODE;
const nodes = data.nodes.map(([name, role, at]) => ({ name, role, at })).sort((a, b) => rank(a.role) - rank(b.role));
const links = data.links.map(([u, v, km, line]) => ({ u, v, km, name: `${u} \u2013 ${v}`, line: unpack(line) }));
const paths = data.paths.map(([name, passed]) => ({ name, links: passed.map((it) => links[it]) }));
const used = new Set(paths.flatMap((path) => path.links));

const lit = (some) => some.map((link) => L.polyline(link.line, LIT));
const pathAction = (path) => action(path.name, () => selectPath(path));
const nodeAction = (node) => action(node.name, () => selectNode(node, true));
const lengthsOf = (some) => facts(some.map((link) => [link.name, distance(1000 * link.km)]));

function selectPath(path) {
  const length = distance(1000 * total(path.links, (link) => link.km));
  showSelection([el("h2", path.name), el("p.muted", length), lengthsOf(path.links)], lit(path.links));
}

function selectLink(link) {
  const over = paths.filter((path) => path.links.includes(link));
  const list = foldedList(`${counted(over.length, "path")} over it`, over, pathAction);
  showSelection([el("h2", link.name), el("p.muted", distance(1000 * link.km)), list], lit([link]));
}

function selectNode(node, zoom = false) {
  const own = links.filter((link) => link.u === node.name || link.v === node.name);
  const symbol = new PointSymbol(node.at, { ...styleOf(node.role), renderer: highlightCanvas, interactive: false });
  showSelection([el("h2", node.name), el("p.muted", node.role), el("h3", "Links"), lengthsOf(own)], [...lit(own), symbol]);
  if (zoom) fitTo([node.at, ...own.flatMap((link) => link.line)]);
}

for (const role of new Set(nodes.map((node) => node.role))) {
  const symbol = (node) =>
    clickable(new PointSymbol(node.at, { ...styleOf(role), renderer: networkCanvas }), node.name, () => selectNode(node));
  const features = nodes.filter((node) => node.role === role).map(symbol);
  addSwitch({ name: role, level: 9 - rank(role), features, style: styleOf(role) });
}
for (const [name, style, level] of [["Links on a path", USED_LINK, 2], ["Links", LINK, 1]]) {
  const line = (link) => clickable(L.polyline(link.line, { ...style, renderer: networkCanvas }), link.name, () => selectLink(link));
  addSwitch({ name, level, style, features: links.filter((link) => used.has(link) === (style === USED_LINK)).map(line) });
}
addSwitch({ name: "Names", level: 10, features: [L.layerGroup()] });
addBaseMapChoice();
addSearch({ prompt: "Find a node", places: nodes, hint: (node) => node.role, onChoose: (node) => selectNode(node, true) });

const chosen = nodes.filter((node) => rank(node.role) === 0);
openFrame({
  title: data.title,
  overview: [
    el("h3", "Sites chosen"),
    el("p.headline", number(chosen.length)),
    facts(data.facts),
    foldedList(counted(chosen.length, "site"), chosen, nodeAction),
    foldedList(counted(paths.length, "path"), paths, pathAction),
    el("h3", "Explore"),
    el("p.muted", "Click a node for its links, or a link for its length."),
  ],
  extent: nodes.map((node) => node.at),
  attribution: data.attribution,
});
addLabels(() =>
  isShown("Names") ? nodes.map((node) => ({ ...node, radius: styleOf(node.role).radius, strong: rank(node.role) === 0 })) : [],
);
drawLayers();

window.fibreplan = { map, switches, highlight }; // for a user's own scripts
