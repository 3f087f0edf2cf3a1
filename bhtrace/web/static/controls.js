// Shows the controls of bhtrace/web/controls.py. Using one sends its name back, with the index of any chosen option.

import { element, fill, setText } from "./elements.js";

// `groups` has the controls for each element, by its id.
export function showControls(groups) {
  for (const [id, controls] of Object.entries(groups)) {
    const hadFocus = element(id).contains(document.activeElement);
    fill(element(id), controls, ({ kind }) => `control-${kind}`, (node, control) => SHOW[control.kind](node, control));
    if (hadFocus && !element(id).contains(document.activeElement)) element("canvas").focus();
  }
}

export function connectControls(send) {
  const named = ({ target }) => target.closest("[data-template^=control-]")?.dataset.name;
  addEventListener("click", (event) => event.target.closest("button") && named(event) && send("control", named(event)));
  for (const [type, tag] of [["input", "input"], ["change", "select"]]) {
    addEventListener(type, (event) => event.target.matches(tag) && named(event) && send("control", named(event), Number(event.target.value)));
  }
  // After the mouse has set a control, the keys are to move the camera again.
  let byPointer = false;
  addEventListener("pointerdown", () => (byPointer = true));
  addEventListener("keydown", () => (byPointer = false));
  addEventListener("change", (event) => named(event) && byPointer && element("canvas").focus());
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
