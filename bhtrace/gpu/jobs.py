"""Slow work cut into short steps, so that a viewer can do a little of it between frames."""

from collections import OrderedDict
from collections.abc import Callable, Generator, Hashable
from concurrent.futures import Future, wait
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from threading import Thread
from typing import Generic, TypeVar

from bhtrace.errors import InputError, NotReadyError
from bhtrace.host import IN_BROWSER

T = TypeVar("T")
Job = Generator[None, None, T]  # yields between steps, and returns its result

_finishing = ContextVar("finishing", default=False)


def finish(job: Job[T]) -> T:
    """Run a job to its end."""
    token = _finishing.set(True)
    try:
        while True:
            next(job)
    except StopIteration as end:
        return end.value
    finally:
        _finishing.reset(token)


def in_background(work: Callable[[], T]) -> Job[T]:
    """Work that needs no OpenGL, on a thread that does not hold up the program's exit.

    A browser has no threads, so there the work is one step of the job, which is repeated while it has to wait.
    """
    while IN_BROWSER:
        with suppress(NotReadyError):
            return work()
        if _finishing.get():  # The browser goes on only between frames, so this wait would never end.
            raise InputError("a picture has not been decoded yet")
        yield
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    while not wait([future], timeout=0.002).done:
        yield
    return future.result()


def job_in_background(job: Job[T]) -> Job[T]:
    """As `in_background`, for work that comes in short steps, between which a browser can draw frames."""
    return job if IN_BROWSER else in_background(partial(finish, job))


class LruCache(Generic[T]):
    """Keeps the results of the latest few jobs. Whoever asks for an unfinished one carries it on."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._done: OrderedDict[Hashable, T] = OrderedDict()
        self._running: dict[Hashable, Job[T]] = {}

    def get(self, key: Hashable, start: Callable[[], Job[T]]) -> Job[T]:
        while key not in self._done:
            if key not in self._running and len(self._done) == self._capacity:  # first, so the two never coexist
                self._done.popitem(last=False)
            job = self._running.pop(key, None) or start()  # a job that fails is started afresh next time
            try:
                next(job)
            except StopIteration as end:
                self._done[key] = end.value
            else:
                self._running[key] = job
                if len(self._running) > 2:  # the oldest has been abandoned
                    del self._running[next(iter(self._running))]
                yield
        self._done.move_to_end(key)
        if len(self._done) > self._capacity:
            self._done.popitem(last=False)
        return self._done[key]
