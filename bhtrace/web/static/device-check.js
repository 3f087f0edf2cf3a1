// The device check: a report that a teacher can copy to us. Its first part needs neither Python nor a picture.

import { element, setText } from "./elements.js";
import { tr } from "./words.js";

const LIMITS = ["TEXTURE_SIZE", "CUBE_MAP_TEXTURE_SIZE", "VARYING_VECTORS", "DRAW_BUFFERS", "TEXTURE_IMAGE_UNITS", "FRAGMENT_UNIFORM_VECTORS"];
const EXTENSIONS = [
  "EXT_color_buffer_float", "EXT_float_blend", "OES_texture_float_linear", "KHR_parallel_shader_compile",
  "WEBGL_provoking_vertex", "EXT_disjoint_timer_query_webgl2",
];

// `webgl` gives the page's WebGl, if any. `checks` gives Python's iterator of further lines, if the viewer is running.
export function connectDeviceCheck(webgl, checks) {
  const dialog = element("check"), report = element("report"), copy = element("copy-report");
  let runs = 0;
  const open = async () => {
    const run = ++runs, lines = describe(webgl()), more = checks();
    for (const other of document.querySelectorAll("dialog[open]")) other.close();
    dialog.showModal();
    copy.disabled = true;
    setText(copy, tr("Checking…"));
    try {
      for (const line of more ?? ["The viewer is not running, so its pictures have not been checked."]) {
        report.value = (lines.push(line), lines.join("\n"));
        report.scrollTop = report.scrollHeight;
        await new Promise((resolve) => setTimeout(resolve, 30));
        if (run !== runs || !dialog.open) return;
      }
    } catch (error) {
      report.value += `\n${error}`;
    }
    copy.disabled = false;
    setText(copy, tr("Copy the report"));
  };
  for (const button of document.querySelectorAll(".check-device")) Object.assign(button, { onclick: open, hidden: false });
  copy.onclick = async () => {
    report.select();
    // A page from a classroom's own server is not allowed the newer way.
    const copied = document.execCommand?.("copy") || (await navigator.clipboard?.writeText(report.value).then(() => true, () => false));
    setText(copy, copied ? tr("Copied") : tr("Copy the selected text"));
  };
}

function describe(webgl) {
  const lines = [`Browser: ${navigator.userAgent}`, `Screen: ${screen.width}x${screen.height} at ${devicePixelRatio}`];
  lines.push(`Processors: ${navigator.hardwareConcurrency ?? "unknown"}`, `WebAssembly: ${globalThis.WebAssembly ? "yes" : "no"}`);
  if (document.body.dataset.state === "error") lines.push(`Problem: ${element("problem").textContent} ${element("detail").textContent}`.trim());
  if (!webgl) return [...lines, "WebGL2: no"];
  const { gl, name, vendor, version } = webgl, lacking = EXTENSIONS.filter((extension) => !gl.getExtension(extension));
  const limits = LIMITS.map((limit) => `${limit.toLowerCase().replaceAll("_", " ")} ${gl.getParameter(gl[`MAX_${limit}`])}`);
  return [...lines, `Driver: ${name}, by ${vendor}`, `WebGL2: ${version}`, `Limits: ${limits.join(", ")}`, `Lacks: ${lacking.join(", ") || "nothing"}`];
}
