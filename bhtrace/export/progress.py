"""How far a long job has got, and the time left."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

from bhtrace.host import WATCHED

_LOG_INTERVAL = 10  # seconds between reports that go to a batch system's log


@contextmanager
def progress_bar(what: str, unit: str, total: int | None = None, done: int = 0, delay: float = 0) -> Iterator[tqdm]:
    """On standard error. It shows only if the job lasts longer than `delay` seconds."""
    bar = tqdm(
        desc=what,
        unit=unit,
        total=total,
        initial=done,
        delay=delay,
        mininterval=0.2 if WATCHED in os.environ or (sys.stderr and sys.stderr.isatty()) else _LOG_INTERVAL,
        miniters=1,
        smoothing=0.1,
        bar_format="{desc}: {percentage:3.0f}%|{bar:20}| {n}/{total} {unit}, {elapsed} gone, {remaining} left",
    )
    with bar, logging_redirect_tqdm([] if delay else [logging.getLogger("bhtrace")]):  # notes go above the bar
        yield bar
