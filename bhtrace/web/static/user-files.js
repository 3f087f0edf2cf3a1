// Files into and out of the page. Nothing is sent anywhere: a chosen file is copied into Python's own file system.

import { tr } from "./words.js";

const MAX_MEGABYTES = 256;
const MAX_SIDE = 8192; // pixels, for a picture that the browser has to convert
const READ_BY_BROWSER = /^image\/(hei[cf]|avif|svg|jxl)/; // Python has no reader for these.

// Puts the files side by side, and returns their paths for Python. Throws an Error whose message is for the user.
export function copyIn(pyodide, files) {
  // A phone gives every photo the same name, and a path from an earlier visit must not find another one.
  const folder = `/chosen/${crypto.getRandomValues(new Uint32Array(2)).join("")}`;
  return Promise.all(files.map((file) => copyTo(pyodide, folder, file)));
}

async function copyTo(pyodide, folder, file) {
  if (file.size > MAX_MEGABYTES * 2 ** 20) throw new Error(tr("{file} is too large for a browser, which takes up to {size} MB.", { file: file.name, size: MAX_MEGABYTES }));
  let name = file.name.replaceAll("/", "-") || "picture", contents;
  try {
    const converts = READ_BY_BROWSER.test(file.type);
    contents = new Uint8Array(await (converts ? await asPng(file) : file).arrayBuffer());
    if (converts) name = name.replace(/(\.[^.]*)?$/, ".png");
  } catch {
    throw new Error(tr("This browser cannot read {file}. Choose a JPEG or PNG picture.", { file: file.name }));
  }
  pyodide.FS.mkdirTree(folder);
  pyodide.FS.writeFile(`${folder}/${name}`, contents);
  return `${folder}/${name}`;
}

async function asPng(file) {
  const image = new Image(), canvas = document.createElement("canvas");
  image.src = URL.createObjectURL(file);
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const scale = Math.min(MAX_SIDE / Math.max(image.width, image.height), 1);
  Object.assign(canvas, { width: image.width * scale, height: image.height * scale });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

// `contents` is a Python bytes object.
export function download(name, contents) {
  const link = document.createElement("a");
  Object.assign(link, { download: name, href: URL.createObjectURL(new Blob([contents.toJs()])) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
