"""Sets up a checkout for app.py. It runs before anything is installed, so it uses the standard library alone."""

import sys


class SetupError(Exception):
    """Set-up cannot go on. The message says what to do."""


def say(words: str) -> None:
    """Report on standard error, which leaves standard output to the command being run."""
    print(f"bhtrace: {words}", file=sys.stderr, flush=True)
