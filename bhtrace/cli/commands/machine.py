"""The commands that examine this machine."""

from argparse import ArgumentParser, Namespace

from bhtrace.cli.commands import Command


def _bench_options(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.add_argument("--quick", action="store_true", help="a shorter, rougher run")


def _bench(options: Namespace) -> None:
    from bhtrace.cli.bench.command import run

    run(as_json=options.json, quick=options.quick, backend=options.backend)


def _doctor(options: Namespace) -> None:
    from bhtrace.cli.doctor import run

    run(options.backend)


BENCH = Command("Measure how fast this machine traces and draws.", _bench, _bench_options)
DOCTOR = Command("Check the graphics driver, and say what to install.", _doctor)
