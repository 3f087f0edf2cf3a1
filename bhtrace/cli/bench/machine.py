"""What the figures were measured on, and how much memory that took."""

import ctypes
import os
import platform
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from bhtrace.gpu.device import Device


@dataclass(frozen=True)
class Machine:
    renderer: str
    driver: str
    software: bool  # the processor does the drawing
    cpu: str
    cores: int | None
    system: str

    @classmethod
    def of(cls, device: Device) -> Self:
        return cls(device.name, device.version, device.software, _cpu_name(), _cores(), platform.platform())


def peak_memory() -> int:
    """The most bytes that this process has held at once. A graphics card's own memory is not among them."""
    if sys.platform == "win32":
        # PROCESS_MEMORY_COUNTERS: two 32-bit fields, then eight sizes, of which the first is the peak working set.
        counters = ctypes.create_string_buffer(8 + 8 * ctypes.sizeof(ctypes.c_size_t))
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.psapi.GetProcessMemoryInfo(this_process, counters, len(counters))
        return ctypes.c_size_t.from_buffer(counters, 8).value
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _cores() -> int | None:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def _cpu_name() -> str:
    """The processor's model. On Linux and macOS, `platform` knows only its family."""
    try:
        if sys.platform == "darwin":
            return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
        if found := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            return found[1]
    except (OSError, subprocess.CalledProcessError):
        pass
    return platform.processor() or platform.machine()
