"""The `bhtrace bench` command."""

import json
import sys
from dataclasses import asdict

from bhtrace.cli.bench.cases import CASES, HD
from bhtrace.cli.bench.suite import measure
from bhtrace.cli.bench.table import table
from bhtrace.gpu.device import Size


def run(as_json: bool, quick: bool, backend: str) -> None:
    """Measure every case, or if `quick` the 720p rows, and print the report."""
    cases = [case for case in CASES if HD in case.sizes or not quick]
    try:
        report = measure(cases, [HD] if quick else None, backend=backend, progress=_announce)
    finally:
        _status("")
    print(json.dumps(asdict(report), indent=2) if as_json else table(report))


def _announce(case: str, size: Size) -> None:
    _status(f"Measuring {case} at {size[0]}x{size[1]}")


def _status(text: str) -> None:
    """Overwrite the terminal's current line."""
    if sys.stderr.isatty():
        print(f"\r{text:<60}\r", end="", file=sys.stderr, flush=True)
