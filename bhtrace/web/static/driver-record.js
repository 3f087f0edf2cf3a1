// Keeps the text of bhtrace/viewer/frame/driver_record.py in the browser. Where storage is refused, it lasts for the visit.

const KEY = `bhtrace driver ${new URL(".", import.meta.url).pathname}`;
let latest = "";

export function recallDriver() {
  try {
    return latest || (localStorage.getItem(KEY) ?? "");
  } catch {
    return "";
  }
}

export function keepDriver(text) {
  latest = text;
  try {
    localStorage.setItem(KEY, text);
  } catch {} // The next visit only has to test the driver again.
}

// Then no long shader is compiled before Python has said which are worth it.
export function hasFailedBefore() {
  try {
    return Object.values(JSON.parse(recallDriver()).results).some(Boolean);
  } catch {
    return false;
  }
}
