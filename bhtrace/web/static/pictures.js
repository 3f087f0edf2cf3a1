// Decodes pictures for bhtrace/assets/images/formats/browser.py, which asks again in each frame until one is ready.

const KEPT = 10_000; // milliseconds after the last question, since a cube's faces are all needed at once
const PATIENCE = 60_000; // milliseconds
const pictures = new Map(); // by path

/** A picture of more than `mostPixels` gets its width and height, but is not decoded. */
export function decodePicture(FS, path, mostPixels) {
  if (!pictures.has(path)) pictures.set(path, new Picture(new Blob([FS.readFile(path)]), mostPixels));
  const picture = pictures.get(path);
  clearTimeout(picture.timer);
  picture.timer = setTimeout(() => pictures.delete(path), KEPT);
  return picture;
}

class Picture {
  width = 0;
  height = 0;
  error = "";
  began = Date.now();

  constructor(blob, mostPixels) {
    this.decode(blob, mostPixels).catch(() => (this.error = "it is damaged or cut short, or this browser does not read its format"));
  }

  async decode(blob, mostPixels) {
    const header = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
    await new Promise((onload, onerror) => Object.assign(header, { onload, onerror })).finally(() => URL.revokeObjectURL(header.src));
    if (header.width * header.height <= mostPixels) this.bitmap = await createImageBitmap(blob);
    else this.error = "it is too large";
    ({ width: this.width, height: this.height } = this.bitmap ?? header);
  }

  finished() {
    if (!this.bitmap && Date.now() - this.began > PATIENCE) this.error ||= "the browser takes too long to decode it";
    return Boolean(this.bitmap || this.error);
  }

  // RGBA bytes. Phones refuse a large canvas, so the box goes through a small one, a tile at a time.
  pixels(left, top, width, height) {
    const result = new Uint8Array(4 * width * height), rows = Math.min(height, 512), columns = Math.min(width, 4096);
    if (!result.length) return result;
    const context = Object.assign(document.createElement("canvas"), { width: columns, height: rows }).getContext("2d", { willReadFrequently: true });
    context.globalCompositeOperation = "copy";
    for (let y = 0; y < height; y += rows) {
      for (let x = 0; x < width; x += columns) {
        context.drawImage(this.bitmap, -left - x, -top - y);
        const tile = context.getImageData(0, 0, Math.min(columns, width - x), Math.min(rows, height - y)), length = 4 * tile.width;
        for (let row = 0; row < tile.height; row++) result.set(tile.data.subarray(row * length, (row + 1) * length), 4 * ((y + row) * width + x));
      }
    }
    context.canvas.width = 0; // Safari would otherwise keep its memory for a long time.
    return result;
  }
}
