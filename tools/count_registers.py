"""Print the heavy shaders' register counts from AMD's compiler, as a Markdown table. It needs no graphics card.

    python tools/count_registers.py MESA

MESA is a folder in which Debian's packages of Mesa 25 or later are unpacked with `dpkg -x`: mesa-libgallium,
libegl-mesa0, libgbm1, libgl1-mesa-dri, mesa-drm-shim, and the libdrm packages that they need. Mesa's no-op shim stands
in for the GPU, so its real driver compiles every shader and nothing is drawn. Every preset is drawn on both back ends,
and each row gives the most demanding variant that they used.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock

# A row's title, its shader, and the switches that must be on or off.
ROWS: list[tuple[str, str, dict[str, bool]]] = [
    *(
        (
            f"Tracer, {metric}{' with a disk' * disk}, {backend}",
            f"trace/trace.{suffix}",
            {"KERR": kerr, "DISK": disk, "BODY": False, "WORMHOLE": False},
        )
        for metric, kerr in (("no spin", False), ("Kerr", True))
        for disk in (False, True)
        for backend, suffix in (("compute", "comp"), ("fragment", "frag"))
    ),
    ("Tracer, wormhole, compute", "trace/trace.comp", {"WORMHOLE": True}),
    ("Tracer, a body's rays, compute", "trace/trace.comp", {"BODY": True}),
    ("Classifying cells", "trace/classify.frag", {}),
    ("Sky", "shade/sky.frag", {"STARS": False}),
    ("Sky with stars", "shade/sky.frag", {"STARS": True}),
    ("Thin disk", "shade/disk/disk.frag", {}),
    ("Body", "shade/body/body.frag", {}),
    ("Stars: solving for images", "shade/stars/solve.frag", {}),
    ("Stars: polishing images", "shade/stars/polish.frag", {}),
    ("Volume", "shade/volume/gas.frag", {}),
]
_LIBRARIES = "usr/lib/x86_64-linux-gnu"
_SHIM = "libamdgpu_noop_drm_shim.so"
_BEGIN, _END = "BEGIN PROGRAM ", "END PROGRAM"


@dataclass(frozen=True)
class Compiled:
    """One stage of one variant of a program."""

    shader: str
    defines: dict[str, Any]
    counts: dict[str, int]  # by the compiler's names

    @property
    def spills(self) -> int:
        return self.counts["Spilled VGPRs"] + self.counts["Spilled SGPRs"]

    @property
    def demand(self) -> tuple[int, ...]:
        return self.counts["Scratch"], self.spills, self.counts["VGPRS"], self.counts["SGPRS"]


def shim_environment(mesa: Path, chip: str) -> dict[str, str]:
    libraries = mesa / _LIBRARIES
    return os.environ | {
        "LD_LIBRARY_PATH": str(libraries),
        "LIBGL_DRIVERS_PATH": str(libraries / "dri"),
        "GBM_BACKENDS_PATH": str(libraries / "gbm"),
        "__EGL_VENDOR_LIBRARY_FILENAMES": str(mesa / "usr/share/glvnd/egl_vendor.d/50_mesa.json"),
        "LD_PRELOAD": str(libraries / _SHIM),
        "AMDGPU_GPU_ID": chip,
        "AMD_DEBUG": "ps,cs,vs,stats",
        "MESA_SHADER_CACHE_DISABLE": "true",
    }


def draw_presets() -> None:
    """Runs under the shim. The driver writes its counts to stderr, and this marks there which program they are for."""
    import bhtrace
    from bhtrace.gpu.gl.device import GlDevice
    from bhtrace.gpu.gl.program import GlProgram

    build = GlProgram._link

    def marked(program: GlProgram) -> None:
        print(_BEGIN + json.dumps([program.files, program.defines], default=bool), file=sys.stderr, flush=True)
        build(program)
        print(_END, file=sys.stderr, flush=True)

    scenes = [bhtrace.load_scene(name) for name in bhtrace.presets()]
    device = GlDevice.standalone()
    # A draw makes the driver compile tuned copies in the background, whose counts would land under another program.
    device.drawing = False
    with mock.patch.object(GlProgram, "_link", marked):
        for backend in "compute", "fragment":
            with bhtrace.Renderer(backend, device=device) as renderer:
                for scene in scenes:
                    renderer.frame(scene, (1280, 720))
    print(f"{device.name}; OpenGL {device.version}")


def parse(log: str) -> Iterator[Compiled]:
    """The driver compiles a program's stages in order as it links them, and skips any that it has seen before."""
    for header, body in re.findall(rf"^{_BEGIN}(.*?)\n(.*?)^{_END}", log, re.MULTILINE | re.DOTALL):
        files, defines = json.loads(header)
        for line in re.findall(r"^Shader Stats: (.*)", body, re.MULTILINE):
            counts = {name.strip(): int(count) for name, count in re.findall(r"([A-Za-z ]+): (\d+)", line)}
            yield Compiled(files[0] if re.search(r"\((VS|ES)\b", line) else files[-1], defines, counts)


def table(compiled: list[Compiled]) -> Iterator[str]:
    yield "| Shader | VGPRs | SGPRs | Spilled registers | Scratch bytes | Waves |\n|---|---|---|---|---|---|"
    for title, shader, switches in ROWS:
        variants = [
            each
            for each in compiled
            if each.shader == shader and all(bool(each.defines.get(name)) == on for name, on in switches.items())
        ]
        if not variants:
            sys.exit(f"no preset compiled {shader} with {switches}: update ROWS")
        worst = max(variants, key=lambda each: each.demand)
        counts = worst.counts
        cells = title, counts["VGPRS"], counts["SGPRS"], worst.spills, counts["Scratch"], counts["Max Waves"]
        yield f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mesa", type=Path, help="the folder in which Mesa is unpacked")
    parser.add_argument("--chip", default="renoir", help="a GPU that the shim knows (default: renoir)")
    parser.add_argument("--under-shim", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.under_shim:
        draw_presets()
        return
    if not (options.mesa / _LIBRARIES / _SHIM).is_file():
        parser.error(f"{options.mesa / _LIBRARIES} has no {_SHIM}: unpack mesa-drm-shim there")
    command = [sys.executable, __file__, str(options.mesa), "--under-shim"]
    environment = shim_environment(options.mesa.resolve(), options.chip)
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    compiled = list(parse(done.stderr))
    if done.returncode or not compiled:
        sys.exit(f"AMD's driver did not compile the presets:\n{done.stdout}{done.stderr[-2000:]}")
    print(done.stdout, *table(compiled), sep="\n")
    in_memory = {
        f"{each.shader} with {[name for name, on in each.defines.items() if on]}: "
        f"{each.spills} spilled registers, {each.counts['Scratch']} bytes of scratch memory"
        for each in compiled
        if each.spills or each.counts["Scratch"]
    }
    print("", *sorted(in_memory) or ["No shader of any preset spills registers or uses scratch memory."], sep="\n")


if __name__ == "__main__":
    main()
