// Chooses the page's language, downloads it, and translates index.html. bhtrace/web/languages.py packs the languages.
import { download, gunzip } from "./assets.js";
import { language, tr } from "./words.js";

const ATTRIBUTES = ["aria-label", "alt", "title"];
const IN_ADDRESS = /(^#|&)language=([^&]*)&?/i;

const originals = []; // for each of the page's own texts, a function that sets it again

/** The code that an address names, or null. */
export const languageIn = (address) => address.match(IN_ADDRESS)?.[2] ?? null;
export const withoutLanguage = (address) => address.replace(IN_ADDRESS, "$1").replace(/[#&]$/, "");
export const withLanguage = (address) => (language.asked ? `${address}&language=${language.asked}` : address);

/** As `best_match` in bhtrace/languages/codes.py. */
export function bestMatch(wishes, codes) {
  const spelled = (wanted) => codes.find((code) => code.toLowerCase() === wanted);
  for (const wish of wishes) {
    const parts = wish.toLowerCase().split(/[.@]/)[0].split(/[-_]/), wider = parts.map((_, index) => parts.slice(0, parts.length - index).join("-"));
    const found = wider.map(spelled).find(Boolean) ?? codes.find((code) => code.startsWith(`${parts[0]}-`));
    if (found) return found;
  }
  return null;
}

/** That of the address, or else the site's or the browser's. Gives the words for anything that went wrong. */
export async function loadFirstLanguage(site) {
  const codes = Object.keys(site.languages), named = languageIn(location.hash), asked = named && bestMatch([named], codes);
  const problem = await loadLanguage(site, asked || site.language || bestMatch(navigator.languages, codes) || "en");
  language.asked = asked || null; // even after a failure, so that a reload tries again
  return problem || (named !== null && !asked ? unknownLanguage() : "");
}

export const unknownLanguage = () => tr("This site does not have the language that the address names.");

let latest = 0;

/** Gives the words for a failure, after which the language stays as it was. A later call overrules an earlier one. */
export async function loadLanguage(site, code) {
  const { catalog, font, rightToLeft } = site.languages[code], turn = ++latest;
  try {
    const text = catalog ? new TextDecoder().decode(await gunzip(await download(catalog))) : "null";
    if (turn !== latest) return "";
    Object.assign(language, { code, asked: code, text, font, entries: JSON.parse(text)?.entries ?? {} });
  } catch {
    return tr("That language could not be downloaded. Check the connection.");
  }
  document.documentElement.lang = code;
  document.body.classList.toggle("right-to-left", rightToLeft);
  for (const setAgain of originals) setAgain();
  return "";
}

/** Notes the words of index.html. It is called once, before anything has changed them. */
export function findPageWords() {
  const walker = document.createTreeWalker(document.documentElement, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const owner = node, isText = node.nodeType === Node.TEXT_NODE;
    if (!isText) {
      for (const name of ATTRIBUTES.filter((each) => owner.hasAttribute(each))) {
        const english = owner.getAttribute(name);
        originals.push(() => owner.setAttribute(name, tr(english)));
      }
    } else if (node.data.trim() && !node.parentElement.closest("script, style, noscript, title, [translate=no]")) {
      const [, before, english, after] = node.data.match(/^(\s*)(.*?)(\s*)$/s);
      originals.push(() => (owner.data = before + tr(english) + after));
    }
  }
}

/** The bytes of the font that the language needs, or null. The page's own text gets it too, for a device that has none. */
export async function fetchFont() {
  const bytes = language.font && (await download(language.font).catch(() => null));
  if (!bytes || document.fonts.size) return bytes;
  document.fonts.add(new FontFace("bhtrace", bytes));
  // Chromium remembers the empty boxes that it drew for short texts, unless a feature of the font is set.
  document.documentElement.style.fontFeatureSettings = '"kern"';
  return bytes;
}
