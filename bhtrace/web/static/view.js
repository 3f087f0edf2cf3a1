// Shows the viewer's words as HTML. They come from bhtrace/web/page_view.py, and are only ever set as text.

import { showCards } from "./cards.js";
import { showControls } from "./controls.js";
import { element, fill, setText } from "./elements.js";
import { tr } from "./words.js";

export const view = {}; // what is now shown

const SPOKEN_SECONDS = 6; // A fall's status changes with every frame, so a screen reader is told it only this often.

let spokenAt = -Infinity, speaking;

function setRows(list, rows) {
  fill(list, rows, () => "term", (node, row) => row.forEach((text, column) => setText(node.children[column], text)));
}

const mark = (name, on) => document.body.classList.toggle(name, Boolean(on));
const press = (id, on) => element(id).setAttribute("aria-pressed", Boolean(on));

function showLesson() {
  const caption = view.fall ? null : view.caption; // A fall of the user's own takes the caption's place.
  mark("teaching", caption);
  mark("question", caption?.question);
  element("question").hidden = !caption?.question;
  setText(element("lesson-title"), caption?.title ?? "");
  setText(element("step"), caption ? `${caption.step} / ${caption.steps}` : "");
  setText(element("caption"), caption?.text ?? "");
  element("caption").dir = caption?.right_to_left ? "rtl" : "ltr";
  for (const id of ["caption", "lesson-title"]) element(id).lang = caption?.language || document.documentElement.lang;
}

// The tab's title, and the words that appear over a button.
export function showTitles() {
  document.title = view.caption ? `${view.caption.title} - bhtrace` : tr("bhtrace: a black hole in your browser");
  element("previous").title = view.caption ? tr("Previous step") : tr("Previous scene");
  element("next").title = view.caption ? tr("Next step") : tr("Next scene");
  for (const button of document.querySelectorAll("#tools button, #choose button")) button.title = button.lastChild.textContent;
}

function speakFall() {
  if (speaking) return;
  speaking = setTimeout(() => {
    [speaking, spokenAt] = [null, performance.now()];
    setText(element("spoken-status"), view.fall?.[0] ?? "");
  }, Math.max(spokenAt + 1000 * SPOKEN_SECONDS - performance.now(), 0));
}

const SHOW = {
  readout: (rows) => setRows(element("readout"), rows),
  cards(cards) {
    mark("cards", cards.length);
    showCards(cards);
  },
  diagram(shape) {
    mark("diagram", shape);
    element("words").style.setProperty("--diagram-shape", shape || 1);
  },
  controls: showControls,
  description: (text) => setText(element("description"), text),
  instruction: (text) => setText(element("instruction"), text),
  message: (text) => setText(element("message"), text),
  keys(rows) {
    if (!rows.length && element("help").contains(document.activeElement)) element("canvas").focus();
    setRows(element("keys"), rows);
    mark("help", rows.length);
    element("help").hidden = !rows.length;
    if (rows.length) element("help").focus();
  },
  caption() {
    showLesson();
    element("caption").scrollTop = 0;
    showTitles();
  },
  fall(fall) {
    mark("falling", fall);
    element("falling").hidden = !fall;
    setText(element("status"), fall?.[0] ?? "");
    setText(element("fall-keys"), fall?.[1] ?? "");
    setText(element("fall").lastChild, fall ? tr("Go back") : tr("Fall in"));
    showLesson();
    speakFall();
  },
  picture(kind) {
    if (kind === (document.body.dataset.picture ?? null)) return;
    if (kind) document.body.dataset.picture = kind;
    else delete document.body.dataset.picture;
    enableButtons();
  },
  basicChosen: (on) => press("basic", on),
  deflection: (on) => press("deflection", on),
  paused: (on) => press("pause", on),
  blank: (on) => mark("blank", on),
  prompt: (on) => mark("prompt", on),
  laboratory: (on) => mark("laboratory", on),
  experiment: (on) => mark("experiment", on),
  panel(share) {
    press("panel", share);
    element("words").style.setProperty("--panel", share);
  },
  textScale: (scale) => element("words").style.setProperty("--text-scale", scale),
};

// `changes` has only the parts that differ from the last time.
export function show(changes) {
  Object.assign(view, changes);
  for (const [name, value] of Object.entries(changes)) SHOW[name]?.(value);
}

// Marks the caption and the cards for as long as there is more of them to scroll to.
export function watchScrolling() {
  for (const node of [element("caption"), element("cards")]) {
    const update = () => node.classList.toggle("goes-on", node.scrollTop + node.clientHeight < node.scrollHeight - 6);
    const observer = new ResizeObserver(update);
    for (const part of [node, ...node.children]) observer.observe(part);
    node.addEventListener("scroll", update);
  }
}

// With no `fraction`, the bar says only that work is going on.
export function showProgress(fraction, words) {
  if (fraction === null) element("progress").removeAttribute("value");
  else element("progress").value = fraction;
  setText(element("progress-words"), words);
}

export function showState(state) {
  document.body.dataset.state = state;
  element("failure").hidden = state !== "error";
  element("explore").inert = element("words").inert = state !== "ready";
  enableButtons();
}

// Until the viewer is ready there is only Deflection, which the preview answers.
function enableButtons() {
  const { state, picture } = document.body.dataset;
  for (const button of document.querySelectorAll("body > nav button")) {
    button.disabled = state !== "ready" && !(picture === "preview" && button.id === "deflection");
  }
}

// `retry` is what the button does. Without it there is no button.
export function showFailure(problem, retry, detail = "") {
  for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
  showState("error");
  setText(element("problem"), problem);
  setText(element("detail"), detail);
  element("details").hidden = !detail;
  Object.assign(element("retry"), { hidden: !retry, onclick: retry });
  element("retry").focus();
}

// Each entry is [words, address]. `go` takes the address of the one that is chosen.
export function fillMenu(list, entries, go) {
  list.replaceChildren(...entries.map(([words, address]) => {
    const item = document.createElement("li"), button = item.appendChild(document.createElement("button"));
    Object.assign(button, { textContent: words, value: address, onclick: () => go(address) });
    return item;
  }));
}
