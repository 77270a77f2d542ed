// Builds the page's elements. Strings always go in as text, so no name is ever read as markup.

const byId = (id) => document.getElementById(id);

/** `el("p.note", {title: "..."}, child, ...)`. The properties are optional; empty children are skipped. */
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  if (children[0]?.constructor === Object) Object.assign(element, children.shift());
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

const action = (text, onclick) => el("button.link", { type: "button", onclick }, text);
const rowsOf = (pairs, draw) => pairs.filter(Boolean).map(([first, second]) => el("div", draw(first, second)));
const facts = (pairs) => el("dl.facts", rowsOf(pairs, (name, value) => [el("dt", name), el("dd", value)]));
const tiles = (pairs) => el("div.tiles", rowsOf(pairs, (value, name) => [el("b", value), " ", el("span", name)]));

/** A list that is drawn only once it is opened, since it may have thousands of rows. */
function foldedList(title, items, draw) {
  const list = el("details", el("summary", title));
  list.addEventListener("toggle", () => list.append(el("ul.rows", items.map((it) => el("li", draw(it))))), { once: true });
  return items.length > 0 && list;
}
