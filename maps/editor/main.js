// Puts the editor's tools on the page, and again each time that the design is drawn.

const undo = command("Undo", { do: "undo" });
const redo = command("Redo", { do: "redo" });
const save = command("Save", { do: "save" });
const saved = el("span.muted");
const progress = el("span");
const stop = button("Stop", () => ask("/stop", {}, {}).catch(() => pollIn(0)));
const activity = el("div.note.pair", { id: "activity", hidden: true }, progress, stop);
const refusal = el("p.note.alert", { id: "refusal", role: "alert", hidden: true });
const lastChange = el("div", { id: "change", ariaLive: "polite" });
let differences; // on the ground, of the last change

function showStatus() {
  const { job, state } = editor;
  const message = editor.message || state.notice;
  for (const [control, title] of [[undo, state.undo], [redo, state.redo], [save, `Write the design's files in ${state.folder}`]]) {
    control.setAttribute("aria-disabled", isBusy() || !title); // a disabled button would lose the focus
    control.title = title ?? "";
  }
  document.documentElement.classList.toggle("busy", isBusy());
  saved.textContent = state.isSaved ? "Saved" : "Not saved yet";
  activity.hidden = !isBusy();
  stop.textContent = job?.isSearch ? "Stop" : "Cancel";
  const time = job && (job.isSearch ? `${number(job.seconds)} of ${number(job.limit)} s` : job.seconds > 3 && `${number(job.seconds)} s`);
  progress.textContent = [job?.isSearch ? "Searching" : "Working", time, job?.doing, job?.best && `best ${job.best}`].filter(Boolean).join(", ");
  refusal.hidden = !message;
  if (refusal.textContent !== message) refusal.textContent = message;
}

function showEditor() {
  const { change } = editor.state;
  differences = change?.differences && unpackDifferences(change.differences);
  lastChange.replaceChildren(change ? changeSheet(change, differences) : "");
  byId("overview").firstChild.prepend(el("div.sheets", editsSheet(), pricesSheet(), versionsSheet(), searchSheet(), reportSheet()));
  addSwitches([editsSwitch(), changeSwitch(differences)]);
  showStatus();
}

/** Widens the view if most of the largest change lies outside it. */
function bringChangeIntoView() {
  const points = pointsOf(differences?.changes[0]?.features ?? []);
  const view = map.getBounds();
  const unseen = points.filter((point) => !view.contains(point));
  if (unseen.length > points.length / 2) fitTo([...points, selected.subject?.at ?? view.getCenter()], map.getZoom());
}

function onShortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const isTyping = event.target.matches("input:not([type=checkbox])");
  const control = { z: !isTyping && (event.shiftKey ? redo : undo), y: !isTyping && redo, s: save }[event.key.toLowerCase()];
  if (!control) return;
  event.preventDefault();
  control.click();
}

undo.onclick = () => editor.state.undo && send({ do: "undo" });
redo.onclick = () => editor.state.redo && send({ do: "redo" });
byId("finder").after(el("div.desk.unprinted", el("div.buttons", undo, redo, save, saved), activity, refusal));
byId("pages").prepend(el("div.unprinted", lastChange));
byId("panel").after(el("div.unprinted", { id: "overlay", lang: "en" }, drawingTools, prompter));
map.getContainer().append(el("div.cross"));
document.addEventListener("keydown", onShortcut);
map.on("presented", showEditor).on("editorchanged", showStatus).on("edited", bringChangeIntoView);
