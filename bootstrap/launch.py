"""Set up, then hand over to bhtrace, to the one-file example or to pytest."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from bootstrap import SetupError, environment, say, system

ROOT = Path(__file__).resolve().parent.parent


def main(arguments: list[str]) -> int:
    try:
        return _test(arguments[1:]) if arguments[:1] == ["test"] else _start(arguments)
    except SetupError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        say("set-up was interrupted. Run the same command to finish it.")
        return 130


def _start(arguments: list[str]) -> int:
    python = environment.interpreter(ROOT, None)
    if not {"-h", "--help", "--version"} & set(arguments):
        system.provide(system.OPENGL + system.window_packages())  # if some stay missing, a vendor's driver may serve
    if arguments[:1] == ["example"]:
        return _hand_over(python, "examples.minimal", arguments[1:])
    return _hand_over(python, "bhtrace", arguments)


def _test(arguments: list[str]) -> int:
    python = environment.interpreter(ROOT, "dev")
    lacking = system.provide(system.FOR_TESTS)
    if set(lacking) & set(system.OPENGL):
        raise SetupError("the tests cannot run without OpenGL.")
    os.chdir(ROOT)
    return _hand_over(python, "pytest", _in_parallel(arguments))


def _in_parallel(arguments: list[str]) -> list[str]:
    """Use every core, unless the user has chosen a number. A file's tests stay together to share their fixtures."""
    if any(word.startswith(("-n", "--numprocesses")) for word in arguments):
        return arguments
    return ["-n", "auto", "--dist", "loadfile", *arguments]


def _hand_over(python: Path, module: str, arguments: list[str]) -> int:
    """Run a module against this checkout, whatever other bhtrace is installed or lies in the working folder."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(python), "-P", "-m", module, *arguments]
    if sys.platform != "win32":
        os.execv(python, command)
    # Windows has no true exec. Ctrl-C reaches both processes, and is the child's to answer.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(command).returncode
