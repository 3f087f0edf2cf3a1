// Looks the page's own texts up in the language that language.js has loaded.

// `text` is the catalog as Python takes it. `asked` is the code that the address is to name, if any.
export const language = { code: "en", entries: {}, text: "null", font: null, asked: null };

/** The text in the language in use, with its named places filled in. */
export function tr(english, places = {}) {
  const text = Object.hasOwn(language.entries, english) ? language.entries[english][0] : english;
  return text.replace(/\{(\w+)\}/g, (place, name) => (Object.hasOwn(places, name) ? places[name] : place));
}

/** Marks a text for the catalogs. It is passed to `tr` when it is shown. */
export const message = (english) => english;
