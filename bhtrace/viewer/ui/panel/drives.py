"""The drives of a Windows computer, which the file chooser lists because no folder lies above them all."""

import ctypes
import string
import sys
from pathlib import PurePath


def other_drives(folder: PurePath) -> list[str]:
    """The roots of the other drives, if `folder` is the root of a drive or a network share. Otherwise none."""
    if not folder.drive or folder.parent != folder:
        return []
    present = _drive_bits()
    drives = (f"{letter}:" for bit, letter in enumerate(string.ascii_uppercase) if present >> bit & 1)
    return [f"{drive}/" for drive in drives if drive != folder.drive.upper()]


def _drive_bits() -> int:
    """Bit 0 is set if there is a drive A, and so on. No drive is read, so an absent network causes no wait."""
    if sys.platform == "win32":
        return int(ctypes.windll.kernel32.GetLogicalDrives())
    return 0
