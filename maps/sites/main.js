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
  showSelection([el("h2", node.name), el("p.muted", node.role), el("h3", "Links"), lengthsOf(own)], [...lit(own), symbol], { id: node.name });
  if (zoom) fitTo([node.at, ...own.flatMap((link) => link.line)]);
}

function roleLayer(role) {
  const symbol = (node) =>
    clickable(new PointSymbol(node.at, { ...styleOf(role), renderer: networkCanvas }), node.name, () => selectNode(node));
  return { name: role, level: 9 - rank(role), features: nodes.filter((node) => node.role === role).map(symbol), style: styleOf(role) };
}

function linkLayer(name, style, level) {
  const line = (link) => clickable(L.polyline(link.line, { ...style, renderer: networkCanvas }), link.name, () => selectLink(link));
  return { name, level, style, features: links.filter((link) => used.has(link) === (style === USED_LINK)).map(line) };
}

const chosen = nodes.filter((node) => rank(node.role) === 0);
present({
  title: data.title,
  overview: [
    el("div.printed", el("h3", "Sites chosen"), el("p.headline", number(chosen.length)), facts(data.facts)),
    foldedList(counted(chosen.length, "site"), chosen, nodeAction),
    foldedList(counted(paths.length, "path"), paths, pathAction),
    el("h3", "Explore"),
    el("p.muted", "Click a node for its links, or a link for its length."),
  ],
  layers: [
    ...[...new Set(nodes.map((node) => node.role))].map(roleLayer),
    linkLayer("Links on a path", USED_LINK, 2),
    linkLayer("Links", LINK, 1),
    nameLayer(),
  ],
  search: { prompt: "Find a node", places: nodes, hint: (node) => node.role, onChoose: (node) => selectNode(node, true) },
  labels: () => (isShown("Names") ? nodes.map((node) => ({ ...node, radius: styleOf(node.role).radius, strong: rank(node.role) === 0 })) : []),
  open: (name) => nodes.filter((node) => node.name === name).forEach((node) => selectNode(node)),
  extent: nodes.map((node) => node.at),
  attribution: data.attribution,
});
