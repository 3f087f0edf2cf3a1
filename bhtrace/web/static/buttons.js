// The page's buttons and dialogs. A button with a data-key presses that key, so the bindings decide what it does.

import { connectControls } from "./controls.js";
import { element, setText } from "./elements.js";
import { fillMenu, view } from "./view.js";
import { language, tr } from "./words.js";

const SMALL_SCREEN = "(max-width: 599px), (max-height: 479px)";

export function connectKeyButtons(send) {
  for (const button of document.querySelectorAll("button[data-key]")) button.onclick = () => send("press", button.dataset.key);
}

// `page` has send(...event), go(address), say(words), changeLanguage(code), the `site`'s manifest and the Python `session`.
export function connectButtons(page) {
  const tap = (code) => page.send("press", code);
  connectControls(page.send, page.stepNow);
  connectExplore();
  // With no lesson to step through, these two go through the scenes.
  for (const [id, direction] of [["previous", -1], ["next", 1]]) {
    element(id).onclick = () => (page.session.is_teaching() ? tap(element(id).dataset.key) : page.go(page.session.neighbor(direction)));
  }
  connectLanguages(page);
  element("close-help").onclick = () => tap("KeyH");
  element("choose-picture").onclick = () => element("picture").click();
  element("choose-files").onclick = () => element("files").click();
  element("worksheet").onclick = () => open(page.site.languages[language.code].worksheet);
  element("basic").onclick = () => {
    page.session.toggle_basic();
    page.remeasure();
  };
  element("share").onclick = () => share(page);
  element("fullscreen").hidden = !document.fullscreenEnabled;
  element("fullscreen").onclick = () => setFullscreen(!document.fullscreenElement); // Safari allows it only during the click.
  element("open-menu").onclick = () => {
    if (!element("scenes").children.length) {
      const menu = JSON.parse(page.session.menu());
      for (const id of ["lessons", "scenes"]) fillMenu(element(id), menu[id], page.go);
    }
    element("menu").showModal();
    page.send("blur");
  };
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.addEventListener("click", (event) => event.target === dialog && dialog.close()); // on the backdrop
    dialog.addEventListener("close", () => document.body.classList.contains("tabbing") || view.keys?.length || element("canvas").focus());
  }
  // After a click, Space is to pause and not to press the same button again. A key's own click has a detail of 0.
  for (const group of document.querySelectorAll("nav, #explore, #below")) {
    group.addEventListener("click", (event) => {
      if (!event.detail || event.target.closest("label, input, #caption")) return;
      document.body.classList.remove("tabbing");
      if (!document.querySelector("dialog[open]")) element("canvas").focus();
    });
  }
}

function connectLanguages(page) {
  const entries = Object.entries(page.site.languages).map(([code, { name }]) => [name, code]);
  fillMenu(element("languages"), entries, (code) => page.changeLanguage(code));
  element("open-languages").onclick = () => {
    for (const button of element("languages").querySelectorAll("button")) {
      button.lang = button.value;
      button.setAttribute("aria-pressed", button.value === language.code);
    }
    element("menu").close();
    element("language").showModal();
  };
}

// On a small screen, Explore closes after a button whose effect needs the room.
function connectExplore() {
  const setOpen = (open) => {
    const hadFocus = element("explore").contains(document.activeElement);
    element("explore").hidden = !open;
    element("open-explore").setAttribute("aria-expanded", open);
    if (hadFocus && !open) element("open-explore").focus();
  };
  element("open-explore").onclick = () => setOpen(element("explore").hidden);
  element("explore").addEventListener("click", ({ target }) => {
    if (target.closest("button") && matchMedia(SMALL_SCREEN).matches) setOpen(false);
  });
}

export function setFullscreen(wanted) {
  const change = wanted ? document.documentElement.requestFullscreen?.() : document.exitFullscreen?.();
  change?.catch(() => {}); // The browser has refused, and the page stays as it is.
}

async function share(page) {
  page.recordView(true);
  const note = page.session.omissions();
  if (await copyText(location.href, tr("Copy this link"), `${tr("It opens this view.")} ${note}`)) page.say(`${tr("Copied the link to this view.")} ${note}`.trim());
}

// Returns whether the clipboard took it. If not, a dialog offers the text, with a `title` and a `note`.
export async function copyText(text, title, note) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch { // A page from a classroom's own server is not allowed the clipboard.
    setText(element("link-title"), title);
    element("link-text").value = text;
    element("link").showModal();
    element("link-text").focus();
    element("link-text").select();
    const copied = document.execCommand?.("copy");
    setText(element("link-note"), `${copied ? tr("It has been copied for you.") : ""} ${note}`.trim());
    return false;
  }
}
