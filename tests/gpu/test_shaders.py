"""Every shader variant against the Khronos reference compiler, which is stricter than any one driver."""

import re
import shutil
import subprocess
from itertools import product

import pytest

from bhtrace import GraphicsError, glsl
from bhtrace.gpu import shaders
from bhtrace.storage import SHADERS

ENTRY_POINTS = sorted(
    path.relative_to(SHADERS).as_posix() for path in SHADERS.rglob("*") if path.suffix in (".vert", ".frag", ".comp")
)


# No shader is compiled with two switches from one of these sets.
EXCLUSIVE = [
    {"FLAT", "KERR", "WORMHOLE"},
    *({"WORMHOLE", other} for other in ("DISK", "HORIZON", "BODY", "PHOTON_RING")),
    {"LOOKS", "PHOTON_RING", "SWEEP", "STEPS", "CELLS", "MAGNIFICATION"},
    {"LOOKS", "HORIZON"},
    {"SWEEP", "STEPS", "HORIZON"},
    {"FLAT", "PHOTON_RING"},
    *(
        {"RADIO", other}
        for other in ("WORMHOLE", "HORIZON", "BODY", "SWEEP", "STEPS", "COLOR_ONLY", "IMAGE", "SWATCHES")
    ),
    {"CLIPPED", "GRADED"},
    {"MEASURED", "TRAILS"},
    *({"FALSE_COLOR", other} for other in ("STARS", "HORIZON", "COLOR_ONLY", "IMAGE", "SWATCHES")),
    *({"BODY", other} for other in ("DISK", "HORIZON", "LOOKS", "SWEEP", "STEPS", "STARS")),
    {"NEBULA", "GRID", "SWATCHES", "FINER", "CUBE", "PHOTO", "IMAGE"},
]
# Switches that a shader has only through the files that it includes, and that are never set for it.
NEVER_SET = {
    "shade/stars/solve.frag": {"DISK", "HORIZON", "LOOKS", "STEPS", "SWEEP"},
    "shade/stars/polish.frag": {"DISK", "HORIZON", "LOOKS", "STEPS", "SWEEP"},
    "shade/body/body.frag": {"GRADED", "TRACED"},
    "shade/skies/paint_sky.frag": {"GRADED"},
    "basic/body.frag": {"GRADED", "WORMHOLE", "DISK", "HORIZON", "LOOKS", "STEPS", "SWEEP"},
    "basic/shade.frag": {"GRADED", "RADIO", "POLARIZED"},
    "basic/radio_ring.frag": {"WORMHOLE", "HORIZON", "LOOKS", "STEPS", "SWEEP"},
    "radio/march.frag": {"WORMHOLE", "RADIO"},
    "shade/volume/gas.frag": {"WORMHOLE"},  # A wormhole has no disk.
}
SET_BY_SHADERS = {"NEAREST_ENTRIES", "FIRST_IMAGES"}
# In a shader that has both switches, the first is never set without the second.
IMPLIES = {"GRADED": "TONEMAP", "STARLIGHT": "STARS", "COLOR_ONLY": "SHIFTED", "COLORED": "VOXELS"}
IMPLIES |= {"POLARIZED": "RADIO", "RADIO": "DISK", "CLIPPED": "TONEMAP", "METERED": "TONEMAP"}
IMPLIES |= dict.fromkeys(("CELLS", "MAGNIFICATION", "STEPS", "SWEEP"), "FALSE_COLOR")


def variants(name, es=False):
    """The shader's text with every possible combination of the switches that it tests and does not set itself."""
    text = shaders.load(name, {}).text
    tests = re.findall(r"^\s*#\s*(?:el)?if.*", text, re.MULTILINE)
    tested = {word for line in tests for word in re.findall(r"\b(?!INCLUDED_)[A-Z][A-Z_]+\b", line)}
    switches = sorted(tested - NEVER_SET.get(name, set()) - set(re.findall(r"^#define (\w+)", text, re.MULTILINE)))
    switches = [switch for switch in switches if switch not in SET_BY_SHADERS]
    if "TONEMAP" not in switches:  # Many shaders include the tone curve's file only for its constants.
        switches = [switch for switch in switches if switch != "CLIPPED"]
    for values in product((False, True), repeat=len(switches)):
        chosen = [switch for switch, on in zip(switches, values, strict=True) if on]
        needed = {IMPLIES.get(switch) for switch in chosen}.intersection(switches)
        if needed.issubset(chosen) and all(len(group.intersection(chosen)) < 2 for group in EXCLUSIVE):
            yield "-".join(["with", *chosen]), shaders.load(name, dict.fromkeys(chosen, True), es).text


@pytest.mark.skipif(not shutil.which("glslangValidator"), reason="needs glslang")
@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_glslang_accepts_every_variant(name, tmp_path):
    """As it is, and unless it is a compute shader, also in WebGL2's language, GLSL ES 3.00."""
    for label, text in variants(name):
        (tmp_path / f"{label}.{name[-4:]}").write_text(text, encoding="utf-8")
    for label, text in () if name.endswith(".comp") else variants(name, es=True):
        (tmp_path / f"es-{label}.{name[-4:]}").write_text(text, encoding="utf-8")
    files = [path.name for path in tmp_path.iterdir()]
    done = subprocess.run(["glslangValidator", *files], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, "\n".join(re.findall(r".*\n(?:ERROR.*\n)+", done.stdout))[-3000:]


def test_the_readme_lists_every_switch_and_no_other():
    text = "".join(path.read_text(encoding="utf-8") for path in SHADERS.rglob("*.*") if path.suffix != ".md")
    tests = re.findall(r"^\s*#\s*(?:el)?if.*", text, re.MULTILINE)
    switches = {word for line in tests for word in re.findall(r"\b[A-Z][A-Z_]+\b", line.partition("//")[0])}
    table = (SHADERS / "README.md").read_text(encoding="utf-8").partition("## Switches")[2]
    assert set(re.findall(r"`([A-Z_]+)`", table)) == switches


def test_the_tracers_variants_are_found():
    assert {"with", "with-KERR", "with-FLAT"} <= dict(variants("trace/trace.frag")).keys()


def test_a_compile_error_names_the_file_and_line(renderer, tmp_path, monkeypatch):
    (tmp_path / "faulty.glsl").write_text("// one\n// two\nfloat f() { return missing; }\n")
    (tmp_path / "faulty.frag").write_text('#include "faulty.glsl"\nvoid main() {}\n')
    (tmp_path / "plain.vert").write_text("void main() { gl_Position = vec4(0.0); }\n")
    monkeypatch.setattr(shaders, "SHADERS", tmp_path)
    with renderer.device.active(), pytest.raises(GraphicsError, match=r"shaders/faulty\.glsl:3"):
        renderer.device.program("plain.vert", "faulty.frag")


def test_the_host_reads_a_shaders_constant_only_if_it_is_a_plain_number(tmp_path, monkeypatch):
    (tmp_path / "some.glsl").write_text(
        "// const int SIDE = 1;\nconst float OUTSIDE = 6e4, SIDE = -7.5, TWICE = 2 * SIDE;"
    )
    monkeypatch.setattr(glsl, "SHADERS", tmp_path)
    assert (glsl.constant("some.glsl", "OUTSIDE"), glsl.constant("some.glsl", "SIDE")) == (6e4, -7.5)
    with pytest.raises(KeyError, match="TWICE"):
        glsl.constant("some.glsl", "TWICE")
