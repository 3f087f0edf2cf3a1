"""The loaders' warnings, gathered from any thread to be shown on the screen."""

import logging
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from bhtrace.languages import translated

MAX_KEPT = 4


class Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._waiting: deque[object] = deque(maxlen=MAX_KEPT)

    def emit(self, record: logging.LogRecord) -> None:
        self._waiting.append(record.getMessage() if record.args else record.msg)

    def taken(self) -> list[str]:
        """The latest few since the last call."""
        return [translated(self._waiting.popleft()) for _ in range(len(self._waiting))]


@contextmanager
def listening() -> Iterator[Notices]:
    logger, notices = logging.getLogger("bhtrace"), Notices()
    # With any handler on the logger, Python no longer prints to the terminal, where all of them can be read later.
    handlers = notices, logging.StreamHandler()
    for handler in handlers:
        logger.addHandler(handler)
    try:
        yield notices
    finally:
        for handler in handlers:
            logger.removeHandler(handler)
