// Puts files into Python's file system, which lives in the page's memory, and takes them out again.

/** Unpacks a tar file. Returns the size of each file, by its path. */
export function untar(FS, tar) {
  const decoder = new TextDecoder();
  const sizes = new Map();
  for (let at = 0; ; ) {
    const field = (start, length) => decoder.decode(new Uint8Array(tar, at + start, length)).split("\0")[0];
    if (!field(0, 100)) return sizes;
    const path = `/${[field(345, 155), field(0, 100)].filter(Boolean).join("/")}`;
    const size = parseInt(field(124, 12), 8);
    writeFile(FS, path, new Uint8Array(tar, at + 512, size));
    FS.utime(path, 0, 0); // Python uses a module's bytecode only if the module has the same date as before.
    sizes.set(path, size);
    at += 512 * (1 + Math.ceil(size / 512));
  }
}

export function writeFile(FS, path, bytes) {
  FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
  FS.writeFile(path, bytes, { canOwn: true });
}

/** The paths of all files in a folder, at any depth. */
export function filesIn(FS, folder) {
  const paths = FS.readdir(folder).flatMap((name) => (name.startsWith(".") ? [] : `${folder}/${name}`));
  return paths.flatMap((path) => (FS.isDir(FS.stat(path).mode) ? filesIn(FS, path) : path));
}

/** These files as one: a line of JSON with their paths and sizes, and then their contents. */
export function pack(FS, paths) {
  const contents = paths.map((path) => FS.readFile(path));
  return new Blob([JSON.stringify(paths.map((path, index) => [path, contents[index].length])), "\n", ...contents]);
}

/** Writes the files that `pack` joined. */
export function unpack(FS, bytes) {
  let at = bytes.indexOf("\n".charCodeAt(0)) + 1;
  const files = JSON.parse(new TextDecoder().decode(bytes.subarray(0, at)));
  for (const [path, size] of files) writeFile(FS, path, bytes.subarray(at, (at += size)));
}
