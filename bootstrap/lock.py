"""Lets one process at a time change the environment."""

import errno
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bootstrap import say


@contextmanager
def held(path: Path) -> Iterator[None]:
    """Wait for the lock on a file. The system releases it when its process ends, so a crash leaves none behind."""
    with path.open("ab") as file:
        if not _acquire(file.fileno()):
            say("another bhtrace is setting up this folder. Waiting for it to finish...")
            while not _acquire(file.fileno()):
                time.sleep(0.2)
        yield


def _acquire(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error means a drive without locks, such as some network drives. Set-up goes on there without one.
        return error.errno not in (errno.EACCES, errno.EAGAIN)
    return True
