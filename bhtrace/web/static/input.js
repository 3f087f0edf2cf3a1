// Gathers the keyboard, the mouse and dropped files as the events that bhtrace/web/events.py reads.

import { Touches } from "./touch.js";

const BUTTONS = [0, 1, 2]; // left, right and middle, both in the viewer and among the bits of an event's `buttons`
const NOTCHES = [1 / 100, 1 / 3, 1]; // of the wheel, in a pixel, a line and a page
const PINCH_PIXELS = 100; // A trackpad's pinch comes as a wheel with Control, with this many pixels to an e-fold.
const SCROLLING_KEYS = /^(Arrow|Page|Home|End|Space)/;

// `send` takes one event. `view` gives what the page now shows: see view.js.
export function listenToKeys(canvas, send, view) {
  addEventListener("keydown", (event) => {
    if (event.code === "Tab") return tab(event, canvas, send, view());
    document.body.classList.remove("tabbing");
    if (belongsToPage(event) || belongsToBrowser(event, view())) return;
    const typesText = event.getModifierState("AltGraph") || (event.altKey && !event.metaKey);
    if (!(event.ctrlKey || event.metaKey || event.altKey)) {
      send("down", event.code, event.repeat);
    } else if (!view().typing || event.key.toLowerCase() === "v") {
      return; // The browser has its own shortcuts, and pasting comes as an event of its own.
    } else if (!typesText) {
      if (!/^([azy]|enter)$/i.test(event.key)) return;
      event.preventDefault();
      return send("shortcut", event.key.toUpperCase());
    }
    if ([...event.key].length === 1) send("typed", event.key);
    event.preventDefault();
  });
  addEventListener("keyup", (event) => {
    // While Command is down, a Mac does not report that other keys come up.
    if (event.key === "Meta") send("blur");
    else send("up", event.code);
  });
  addEventListener("paste", (event) => send("typed", event.clipboardData.getData("text").trim()));
  addEventListener("blur", () => send("blur"));
}

// On the picture Tab opens the panel, as on the desktop. The next Tab closes it and moves on, so that nobody is trapped.
function tab(event, canvas, send, view) {
  document.body.classList.add("tabbing");
  if (document.body.dataset.state !== "ready") return;
  if (event.target !== canvas || event.shiftKey || event.ctrlKey || event.altKey || event.metaKey || view.keys?.length) return;
  if (view.typing || !(view.panel || view.prompt || event.repeat)) event.preventDefault();
  send("down", "Tab", event.repeat);
}

function belongsToPage({ target, code }) {
  if (!(document.body.dataset.state === "ready" || (code === "KeyL" && document.body.dataset.picture)) || document.querySelector("dialog[open]")) return true;
  if (target.matches?.("input[type=text]")) return !/^(Page|F\d)/.test(code);
  if (target.closest?.("label, input")) return /^(Arrow|Home|End|Space|Enter)/.test(code); // A clicker's keys still go to the lesson.
  if (target.closest?.("button")) return /^(Space|Enter|NumpadEnter)$/.test(code);
  return ["help", "caption", "cards"].includes(target.id) && SCROLLING_KEYS.test(code) && target.scrollHeight > target.clientHeight;
}

// F5 reloads the page, except in a lesson, where it is a clicker's play button.
function belongsToBrowser({ code }, view) {
  return /^F\d+$/.test(code) && code !== "F11" && !(code === "F5" && view.caption);
}

export function listenToPointers(canvas, send) {
  const point = (x, y) => {
    const box = canvas.getBoundingClientRect();
    send("pointer", ((x - box.left) * canvas.width) / box.width, ((y - box.top) * canvas.height) / box.height);
  };
  const touches = new Touches(point, send), pressed = new Set();
  const mouse = (event) => {
    point(event.clientX, event.clientY);
    // A second button does not get an event of its own, so the buttons are read from every event.
    for (const number of BUTTONS) {
      const down = Boolean(event.buttons & (1 << number));
      if (down === pressed.has(number) || (down && !canvas.hasPointerCapture(event.pointerId))) continue;
      pressed[down ? "add" : "delete"](number);
      send("button", number, down);
    }
  };
  for (const [name, method] of Object.entries({ pointerdown: "down", pointermove: "move", pointerup: "up", pointercancel: "cancel" })) {
    canvas.addEventListener(name, (event) => {
      if (method === "down") {
        canvas.setPointerCapture(event.pointerId);
        document.body.classList.remove("tabbing");
        canvas.focus({ preventScroll: true });
      }
      if (event.pointerType === "touch") touches[method](event.pointerId, event.clientX, event.clientY);
      else mouse(event);
    });
  }
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    point(event.clientX, event.clientY);
    const notches = -NOTCHES[event.deltaMode] * event.deltaY;
    if (event.ctrlKey && Math.abs(notches) < 0.5) send("pinch", -event.deltaY / PINCH_PIXELS);
    else send("wheel", notches);
  }, { passive: false });
}

// `open` takes the Files that have been dropped together.
export function listenToDrops(open) {
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault(); // or the browser would leave the page to show the file
    document.body.classList.remove("dropping");
    open([...event.dataTransfer.files]);
  });
}

export function listenToChooser(chooser, open) {
  chooser.addEventListener("change", async () => {
    await open([...chooser.files]);
    chooser.value = ""; // so that the same file can be chosen again
  });
}
