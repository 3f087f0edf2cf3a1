"""Runs pip: wheels only, a few lines of progress, and the real cause of a failure."""

import os
import re
import subprocess
from pathlib import Path

from bootstrap import SetupError, say

# Building a library from its source needs a C++ compiler, which few laptops have.
PIP_OPTIONS = ["--only-binary=:all:", "--disable-pip-version-check", "--no-input", "--progress-bar=off"]
_PROGRESS = {"Collecting ": "downloading the libraries...", "Installing collected": "installing them..."}
_NO_NETWORK = re.compile(r"Retrying \(Retry|Could not fetch URL|ConnectionError|ProxyError|SSLError|timed out")


class MissingWheelError(SetupError):
    """A library has no wheel for this Python on this platform. Another Python may have one."""


def install(python: Path, root: Path, extra: str | None, log: Path) -> None:
    """Install the checkout's dependencies. pip's output goes to the log, which is kept only if it fails."""
    command = [str(python), "-I", "-u", "-m", "pip", "install", *PIP_OPTIONS, "-e", f".[{extra}]" if extra else "."]
    environment = os.environ | {"PIP_USER": "0"}  # pip refuses to run in an environment if its settings say --user
    waiting = dict(_PROGRESS)
    with (
        log.open("wb", buffering=0) as file,
        subprocess.Popen(command, cwd=root, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as pip,
    ):
        for line in pip.stdout or ():
            file.write(line)
            for start in [start for start in waiting if line.startswith(start.encode())]:
                say(waiting.pop(start))
    if pip.returncode:
        raise _failure(python, log)
    log.unlink()
    say("the libraries are installed.")


def missing_wheel(output: str) -> str | None:
    """The requirement that pip found no wheel of. With no network pip uses the same words, but that is not this."""
    if _NO_NETWORK.search(output):
        return None
    if found := re.search(r"No matching distribution found for (\S+)", output):
        return found[1]
    if found := re.search(r"no matching distributions available for your environment:\s+(\S+)", output):
        return found[1]
    # When a library's own dependency has no wheel, older versions of pip report a conflict.
    found = re.search(r"The conflict is caused by:\s+\S+ \S+ depends on (\S+)", output)
    return found[1] if found else None


def _failure(python: Path, log: Path) -> SetupError:
    output = log.read_text(encoding="utf-8", errors="replace")
    kept = f"pip's log is in {log}"
    if lacking := missing_wheel(output):
        return MissingWheelError(f"{lacking} has no wheel (a ready-built package) for {_describe(python)}. {kept}")
    if "No space left" in output or "not enough space" in output:
        return SetupError(f"the disk is full. Make some room, and run the same command again. {kept}")
    if _NO_NETWORK.search(output):
        return SetupError(f"pip could not download. Check the network, and run the same command again. {kept}")
    last = "\n    ".join(output.strip().splitlines()[-5:])
    return SetupError(f"pip could not install the libraries. It ended with:\n    {last}\n{kept}")


def _describe(python: Path) -> str:
    code = "import sys, sysconfig; print('Python %d.%d on' % sys.version_info[:2], sysconfig.get_platform())"
    return subprocess.run([python, "-I", "-c", code], capture_output=True, text=True).stdout.strip()
