// Finds a place by name, by pointer or keyboard.

const MOST_MATCHES = 30;
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ı: "i", ß: "ss", æ: "ae", œ: "oe" };

/** In lower case, without accents, and with one space in place of any run of spaces and punctuation. */
function plain(text) {
  const letters = text.toLowerCase().normalize("NFKD").replace(/\p{Diacritic}(?<=\p{M})/gu, "")
    .replace(/[øłđıßæœ]/g, (letter) => PLAIN_LETTERS[letter]);
  return letters.replace(/[^\p{L}\p{M}\p{N}]+/gu, " ").trim() || letters.trim();
}

const spellings = (key) => [key, key.replace(/\bsaint(e?)\b/g, "st$1")].map((words) => words.replaceAll(" ", ""));

/** The whole name ranks first, then its start, then the start of a word. Ties keep the order of `entries`. */
function matchesOf(entries, typed) {
  const [query, queries] = [plain(typed), spellings(plain(typed))];
  const fits = (keys, test) => keys.some((key, at) => test(key, queries[at]));
  const rank = ({ place, key, keys }) => [
    place.name === typed,
    fits(keys, (own, other) => own === other),
    fits(keys, (own, other) => own.startsWith(other)),
    key.includes(` ${query}`),
    true,
  ].indexOf(true);
  const found = entries.filter(({ keys }) => fits(keys, (own, other) => own.includes(other)));
  return found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_MATCHES).map(({ place }) => place);
}

/** Each place has a `name`; `hint` tells namesakes apart. `withId` finds anything else, by its whole id. */
function setSearch({ prompt, places, hint, onChoose, withId }) {
  const [input, list] = [byId("search"), byId("matches")];
  const entries = places.map((place) => ({ place, key: plain(place.name), keys: spellings(plain(place.name)) }));
  let [found, active] = [[], 0];

  function setOpen(open) {
    list.hidden = !open;
    input.setAttribute("aria-expanded", open);
    if (!open) input.removeAttribute("aria-activedescendant");
  }
  function activate(index) {
    active = (index + found.length) % found.length;
    [...list.children].forEach((row, at) => row.setAttribute("aria-selected", at === active));
    input.setAttribute("aria-activedescendant", list.children[active].id);
    list.scrollTop = list.children[active].offsetTop - list.clientHeight / 2;
  }
  function choose(place) {
    input.value = place.name;
    setOpen(false);
    if (L.Browser.mobile) input.blur(); // or the keyboard would hide the answer
    onChoose(place);
  }
  function option(place, index) {
    const properties = { id: `match-${index}`, role: "option", onclick: () => choose(place) };
    return el("li", properties, el("span", place.name), el("span.muted", hint(place)));
  }
  function update() {
    const query = input.value.trim();
    const named = query ? matchesOf(entries, query) : [];
    const exact = named.filter((place) => plain(place.name) === plain(query));
    found = [...new Set([...exact, withId?.(query.toUpperCase().split(" ").at(-1)), ...named].filter(Boolean))];
    list.replaceChildren(...(found.length ? found.map(option) : [el("li.muted", "No name matches")]));
    setOpen(Boolean(query));
    if (found.length) activate(0);
  }
  function onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (list.hidden) return void ((step || event.key === "Enter") && update());
    if (event.key === "Escape") setOpen(false);
    else if (step && found.length) activate(active + step);
    else if (event.key === "Enter" && found.length) choose(found[active]);
    else return;
    L.DomEvent.stop(event);
  }

  Object.assign(input, { placeholder: prompt, oninput: update, onkeydown: onKey, onblur: () => setOpen(false) });
  input.onfocus = () => input.select();
  input.setAttribute("aria-label", prompt);
  list.onmousedown = (event) => event.preventDefault(); // keeps the focus, so the list is still there for the click
}
