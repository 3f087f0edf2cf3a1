// Shows the controls of bhtrace/web/controls.py. Using one sends its name back, with any chosen option's index or typed text.

import { element, fill, setText } from "./elements.js";

const BOX = "input[type=text]";
const edited = new WeakSet(); // the boxes that hold text which has not been entered yet

// `groups` has the controls for each element, by its id.
export function showControls(groups) {
  for (const [id, controls] of Object.entries(groups)) {
    const hadFocus = element(id).contains(document.activeElement);
    fill(element(id), controls, ({ kind }) => `control-${kind}`, (node, control) => SHOW[control.kind](node, control));
    if (hadFocus && !element(id).contains(document.activeElement)) element("canvas").focus();
  }
}

// `stepNow` has the viewer act during the click itself, which is the only time when Safari allows the clipboard.
export function connectControls(send, stepNow) {
  const named = ({ target }) => target.closest("[data-template^=control-]")?.dataset.name;
  const on = (type, selector, act) => addEventListener(type, (event) => event.target.matches(selector) && named(event) && act(named(event), event.target));
  on("click", "button, button *", (name) => {
    if (document.activeElement.matches(BOX)) document.activeElement.blur(); // On an iPhone, a tap leaves the box as it is.
    send("control", name);
    if (name === "copy") stepNow();
  });
  on("input", "input[type=range]", (name, slider) => send("control", name, Number(slider.value)));
  on("change", "select", (name, list) => send("control", name, Number(list.value)));
  on("input", BOX, (name, box) => edited.add(box));
  on("focusin", BOX, (name, box) => box.select());
  on("focusout", BOX, (name, box) => enter(name, box));
  addEventListener("keydown", (event) => {
    if (!event.target.matches(BOX) || !["Enter", "Escape"].includes(event.key)) return;
    if (event.key === "Enter") enter(named(event), event.target);
    else restore(event.target);
    if (matchMedia("(hover: none)").matches) event.target.blur(); // This puts the screen's keyboard away.
  });
  // The box goes back to the viewer's value, which stays if the viewer refuses the new one.
  const restore = (box) => {
    edited.delete(box);
    box.value = box.defaultValue;
    if (document.activeElement === box) box.select();
  };
  const enter = (name, box) => {
    if (edited.has(box)) send("control", name, box.value);
    restore(box);
  };
  // After the mouse has set a control, the keys are to move the camera again.
  let byPointer = false;
  addEventListener("pointerdown", () => (byPointer = true));
  addEventListener("keydown", () => (byPointer = false));
  addEventListener("change", (event) => named(event) && byPointer && !event.target.matches(BOX) && element("canvas").focus());
}

const SHOW = {
  button(button, { label, pressed }) {
    setText(button, label);
    if (pressed !== null) button.setAttribute("aria-pressed", pressed);
  },
  slider(node, { label, options, index, text }) {
    const slider = node.querySelector("input");
    setText(node.firstElementChild, label);
    setText(node.lastElementChild, text);
    slider.max = options.length - 1;
    slider.setAttribute("aria-valuetext", text);
    if (!slider.matches(":active")) slider.value = index; // A finger may be ahead of the viewer.
  },
  entry(node, { label, text, index, steps }) {
    const [box, slider] = node.querySelectorAll("input");
    setText(node.querySelector("span"), label);
    box.defaultValue = text;
    if (!edited.has(box) && box.value !== text) {
      box.value = text;
      if (document.activeElement === box) box.select();
    }
    Object.assign(slider, { hidden: index === null, max: steps, ariaLabel: label, ariaValueText: text });
    if (!slider.matches(":active")) slider.value = index;
  },
  list(node, { label, options, index }) {
    const list = node.querySelector("select");
    setText(node.firstElementChild, label);
    fill(list, options.map((name, value) => ({ name, value })), () => "option", (option, { name, value }) => {
      setText(option, name);
      option.value = value;
    });
    if (list.selectedIndex !== index) list.selectedIndex = index;
  },
};
