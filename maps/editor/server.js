// Sends commands, and keeps the page in step with the editor, whichever tab changed it.

const TOKEN = new URLSearchParams(location.search).get("token");
const IDLE_POLL_MS = 1500;
const BUSY_POLL_MS = 400;
const BUSY = "The editor is still at work. Wait for that, or stop it.";
const NO_ANSWER = "The editor does not answer. Nothing is lost: start it again, and open the new address that it prints.";

/** `state` is what the editor last told, `job` a command under way, and `message` why the last one failed. */
const editor = { state: data.editor, job: null, isWaiting: false, message: "" };
const isBusy = () => editor.isWaiting || Boolean(editor.job);
const addressOf = (path, fields) => `${path}?${new URLSearchParams({ ...fields, token: TOKEN })}`;

async function answerTo(path, fields, body) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(addressOf(path, fields), options).catch(() => Promise.reject(new Error(NO_ANSWER)));
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const ask = async (...request) => (await answerTo(...request)).json();

function update(changes) {
  Object.assign(editor, changes);
  map.fire("editorchanged");
}

function adopt(fresh) {
  if (fresh.editor.revision <= editor.state.revision) return;
  editor.state = fresh.editor;
  draw({ ...data, ...fresh });
}

function mayAsk() {
  if (isBusy()) update({ message: BUSY });
  return !isBusy();
}

/** Resolves to whether the command was carried out. */
async function send(command) {
  if (!mayAsk()) return false;
  update({ isWaiting: true, message: "" });
  pollIn(BUSY_POLL_MS);
  try {
    const figures = () => JSON.stringify(editor.state.change?.figures);
    const earlier = figures();
    adopt(await ask("/do", {}, { revision: editor.state.revision, command }));
    if (figures() !== earlier) map.fire("edited");
    update({ isWaiting: false, job: null, message: "" });
    return true;
  } catch (error) {
    update({ isWaiting: false, job: null, message: error.message === NO_ANSWER ? NO_ANSWER : `Nothing was changed. ${error.message}` });
    pollIn(0);
    return false;
  }
}

let nextPoll;
const pollIn = (milliseconds) => (clearTimeout(nextPoll), (nextPoll = setTimeout(poll, milliseconds)));

async function poll() {
  const wasWaiting = editor.isWaiting;
  try {
    const { revision, job } = await ask("/status");
    if (revision > editor.state.revision && !editor.isWaiting) adopt(await ask("/design"));
    if (wasWaiting === editor.isWaiting) update({ job, message: editor.message === NO_ANSWER || (editor.message === BUSY && !job && !wasWaiting) ? "" : editor.message });
  } catch (error) {
    update({ job: null, message: error.message });
  }
  pollIn(isBusy() ? BUSY_POLL_MS : IDLE_POLL_MS);
}

pollIn(0);
