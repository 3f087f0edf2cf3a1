"""Check that every dependency, direct or not, has a wheel for each platform and Python that the README claims.

python tools/check_wheels.py [--platform NAME] [--python VERSION] [--extra NAME]

It asks the index that pip is configured with, and installs nothing. pip judges a condition such as
`sys_platform == "win32"` by the machine that it runs on, so a library needed on one system alone is checked only there.
"""

import argparse
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from bootstrap import installer, pythons, requirements  # noqa: E402


def _linux(processor: str) -> list[str]:
    """The tags that glibc 2.28 accepts. pip works out the older tags by itself only for macOS."""
    return [f"manylinux_2_{minor}_{processor}" for minor in range(28, 16, -1)] + [f"manylinux2014_{processor}"]


PLATFORMS = {
    "linux-x86_64": _linux("x86_64"),
    "linux-arm64": _linux("aarch64"),
    "windows-x86_64": ["win_amd64"],
    "macos-arm64": ["macosx_14_0_arm64"],
    "macos-x86_64": ["macosx_14_0_x86_64"],
    "windows-arm64": ["win_arm64"],
}
CLAIMED = ["linux-x86_64", "windows-x86_64", "macos-arm64"]


def problem(needs: list[str], platform: str, version: str) -> str | None:
    """Why these requirements cannot be installed from wheels there, or None if they can."""
    command = [sys.executable, "-m", "pip", "install", "--dry-run", "--ignore-installed", *installer.PIP_OPTIONS]
    command += ["--python-version", version, *(f"--platform={tag}" for tag in PLATFORMS[platform])]
    with tempfile.TemporaryDirectory() as target:
        done = subprocess.run([*command, "--target", target, *needs], capture_output=True, text=True, errors="replace")
    if not done.returncode:
        return None
    lacking = installer.missing_wheel(done.stdout + done.stderr)
    return f"no wheel of {lacking}" if lacking else f"pip failed: {done.stderr.strip()[-500:]}"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--platform", action="append", choices=PLATFORMS, help="default: " + ", ".join(CLAIMED))
    parser.add_argument("--python", action="append", help="default: " + ", ".join(pythons.VERSIONS))
    parser.add_argument("--extra", help="check this extra's libraries too")
    options = parser.parse_args(arguments)
    needs, failed = requirements.declared(ROOT, options.extra), False
    for platform, version in product(options.platform or CLAIMED, options.python or pythons.VERSIONS):
        found = problem(needs, platform, version)
        print(f"{platform:15} Python {version}: {found or 'ok'}", flush=True)
        failed |= found is not None
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
