"""Try bhtrace as Windows would run it, under Wine. It needs an x86-64 Linux, micromamba, and the browser tests' tools.

python tools/check_windows.py shaders [SCENE ...]   time the page's programs in Microsoft's shader compiler
python tools/check_windows.py desktop               a first run in a fresh copy, the doctor, and the viewer's keys

Wine draws with this machine's OpenGL, so this says nothing about the drivers of Windows.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT), str(ROOT / "tests" / "support")]

import xvfb  # noqa: E402
from browsers import built_site, chromium, hosting, weak_device  # noqa: E402
from pictures import levels_apart  # noqa: E402
from tab import Tab  # noqa: E402
from windows import wine  # noqa: E402

import bhtrace  # noqa: E402
from bootstrap import requirements  # noqa: E402

BASIC_LIMIT = 3.0  # seconds, for all the programs that are drawn with up to the first basic picture
SIZE = 480, 320
ALSO_INSTALLED = "hatchling", "editables", "colorama"  # what builds the project, and what only Windows needs


def drawn_programs(scene: str) -> list[dict[str, Any]]:
    """Those that a first visit has drawn with by the time that its picture is final. See weak_device.js."""
    with hosting(built_site()) as host, chromium(SIZE) as browser:
        browser.open(f"{host.url}#scene={scene}&paused=true", weak_device())
        Tab(browser, host).view()
        return [program for program in browser.script("return spy.programs") if program["frames"]]


def check_shaders(scene: str, variables: dict[str, str], folder: Path) -> bool:
    programs, file = drawn_programs(scene), folder / "programs.json"
    file.write_text(json.dumps(programs))
    # Wine sometimes kills the process as ANGLE shuts down, so the count of results says whether it finished.
    output = wine.run([ROOT / "tools/windows/compile_d3d.py", wine.ANGLE, file], variables, check=False)
    times = [json.loads(line.removeprefix("seconds ")) for line in output.splitlines() if line.startswith("seconds ")]
    if len(times) != len(programs):
        sys.exit(f"{output}\nOnly {len(times)} of {len(programs)} programs were timed.")
    early = [program["firstPicture"] in ("none", "preview") for program in programs]
    for program, seconds, is_early in zip(programs, times, early, strict=True):
        cost = "{:5.1f} s to link, {:4.1f} s at its first draw".format(*seconds) if seconds else "DOES NOT LINK"
        size = f"{len(program['fragment']) // 1000} kB, {len(program['layers'])} outputs"
        print(f"{cost}: {size}{', before the first basic picture' * is_early}")
    if None in times:
        return False
    each = np.sum(times, axis=1)
    print(f"{scene}: {sum(early)} programs and {each[early].sum():.1f} s before the first basic picture", end=" ")
    print(f"(limit {BASIC_LIMIT:.0f}); {len(each)} and {each.sum():.0f} s in all, and the longest {each.max():.1f} s")
    return bool(each[early].sum() <= BASIC_LIMIT)


def check_desktop(screen: Any, variables: dict[str, str], folder: Path) -> bool:
    checkout, wheels = folder / "a class's bhtrace é", folder / "wheels"
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    # pip under Wine has none of this machine's settings, so it installs from a folder.
    wine.download_wheels([*requirements.declared(ROOT, None), *ALSO_INSTALLED], wheels)
    variables = variables | {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": f"Z:{wheels}", "BHTRACE_CACHE": f"Z:{folder}/cache"}
    print(wine.run(["app.py", "render", "-o", "first.png", "--size", "{}x{}".format(*SIZE)], variables, checkout))
    print(wine.run(["app.py", "doctor"], variables, checkout))
    bent, straight = viewer_screenshots(screen, variables, checkout)
    if [bhtrace.load_scene(file).hole.lensing for file in (bent, straight)] != [True, False]:
        sys.exit("L did not turn deflection off.")
    files, errors = {"The first run": checkout / "first.png", "The viewer": bent, "The viewer after L": straight}, []
    with bhtrace.Renderer() as renderer:
        for name, file in files.items():  # Each carries its scene.
            errors.append(levels_apart(pixels_of(file), renderer.render(bhtrace.load_scene(file), SIZE)))
            print(f"{name}: the picture differs from this machine's by {errors[-1]:.2f} levels (limit 1)")
    return max(errors) < 1


def viewer_screenshots(screen: Any, variables: dict[str, str], checkout: Path) -> list[Path]:
    """Those that P saves before and after L is pressed. The window must show the same pictures."""
    files, log = [], checkout / "output.txt"
    command = ["wine", str(wine.PYTHON), "app.py", "grid", "--size", "{}x{}".format(*SIZE)]
    with log.open("w") as output, subprocess.Popen("cat", stdin=subprocess.PIPE, stdout=output) as pipe:
        streams: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": pipe.stdin, "stderr": pipe.stdin}
        with subprocess.Popen(command, cwd=checkout, env=variables, **streams) as process:
            try:
                app = xvfb.App(screen, process, log)
                app.until(lambda: app.grab().std() > 20, "a picture is drawn")
                for index, key in enumerate(["space", "l"]):  # Space stops the camera's circling.
                    app.press(key, "p")
                    files.append(app.until(partial(screenshot, checkout, index), "a screenshot is saved"))
                    app.until(partial(is_shown, app, pixels_of(files[-1])), "the window shows that picture")
                if (status := app.quit()[0]) != 0:
                    sys.exit(f"The viewer ended with the status {status}:\n{app.output}")
            finally:
                subprocess.run(["wineserver", "-k"], env=variables)
    return files


def pixels_of(file: Path) -> np.ndarray:
    with Image.open(file) as picture:
        return np.asarray(picture)


def is_shown(app: Any, picture: np.ndarray) -> bool:
    """But for the text that lies over it."""
    return bool(xvfb.difference(app.grab(), picture) < 0.2)


def screenshot(folder: Path, index: int) -> Path | None:
    """The viewer claims its name with an empty file."""
    path = folder / f"bhtrace-{index + 1:03}.png"
    return path if path.exists() and path.stat().st_size else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=["shaders", "desktop"])
    parser.add_argument("scenes", nargs="*", default=["classroom"], metavar="SCENE", help="a preset's name")
    options = parser.parse_args()
    if unknown := set(options.scenes) - set(bhtrace.presets()):
        parser.error(f"there is no preset {min(unknown)}")
    with xvfb.desktop() as screen, tempfile.TemporaryDirectory() as folder:
        variables = wine.environment(screen.environment)
        if options.check == "desktop":
            return int(not check_desktop(screen, variables, Path(folder)))
        return sum(not check_shaders(scene, variables, Path(folder)) for scene in options.scenes)


if __name__ == "__main__":
    sys.exit(main())
