"""Times work by the GPU's own clock, without ever waiting for the GPU."""

from collections import deque
from ctypes import c_int, c_uint, c_uint64

import moderngl

from bhtrace.gpu.gl.context import is_software
from bhtrace.gpu.gl.functions import GlFunctions

GL_TIME_ELAPSED, GL_QUERY_RESULT, GL_QUERY_RESULT_AVAILABLE = 0x88BF, 0x8866, 0x8867
RING_SIZE = 8  # Drivers let a program get two or three frames ahead of the GPU.


class GlTimer:
    """A ring of timer queries. A span is the commands between `begin` and `end`, and spans cannot be nested."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._gl = GlFunctions(ctx)
        self._software = is_software(ctx)
        self._queries = (c_uint * RING_SIZE)()
        self._gl.glGenQueries(RING_SIZE, self._queries)
        self._free: deque[int] = deque(self._queries)
        self._pending: deque[int | None] = deque()  # None stands for a span that found every query in use
        self._active: int | None = None

    def begin(self) -> None:
        self._active = self._free.popleft() if self._free else None
        if self._active is not None:
            self._gl.glBeginQuery(GL_TIME_ELAPSED, self._active)
            if self._software:
                # llvmpipe restarts the clock at each tile of the pass that a query begins in, and so would miss
                # nearly all of that pass. This gives the start an empty pass of its own.
                self._gl.glFlush()

    def end(self) -> None:
        if self._active is not None:
            self._gl.glEndQuery(GL_TIME_ELAPSED)
            self._gl.glFlush()  # or the span would stay open through a wait for the display that comes next
        self._pending.append(self._active)
        self._active = None

    def poll(self) -> list[float]:
        """The seconds of each span that has finished since the last poll, oldest first. An untimed span gives 0."""
        seconds = []
        while self._pending and ((query := self._pending[0]) is None or self._is_available(query)):
            self._pending.popleft()
            nanoseconds = c_uint64()
            if query is not None:
                self._gl.glGetQueryObjectui64v(query, GL_QUERY_RESULT, nanoseconds)
                self._free.append(query)
            seconds.append(nanoseconds.value * 1e-9)
        return seconds

    def release(self) -> None:
        """Delete the queries. This is needed only if the context outlives the timer."""
        self._gl.glDeleteQueries(RING_SIZE, self._queries)
        self._free.clear()
        self._pending.clear()

    def _is_available(self, query: int) -> bool:
        available = c_int()
        self._gl.glGetQueryObjectiv(query, GL_QUERY_RESULT_AVAILABLE, available)
        return bool(available.value)
