"""The file chooser lists the other Windows drives at the root of each."""

from pathlib import PurePosixPath, PureWindowsPath

import pytest

from bhtrace.viewer.ui.panel import chooser


@pytest.mark.parametrize(
    ("folder", "others"),
    [
        (PureWindowsPath("c:\\"), ["E:/", "Z:/"]),
        (PureWindowsPath("E:\\"), ["C:/", "Z:/"]),
        (PureWindowsPath(r"\\school\staff"), ["C:/", "E:/", "Z:/"]),
        (PureWindowsPath(r"C:\Users"), []),
        (PurePosixPath("/"), []),
    ],
)
def test_a_root_leads_to_the_other_drives(monkeypatch, folder, others):
    monkeypatch.setattr(chooser, "_drive_bits", lambda: 1 << 2 | 1 << 4 | 1 << 25)
    assert chooser.other_drives(folder) == others
    assert [folder / name for name in others] == [PureWindowsPath(name) for name in others]


def test_the_chooser_lists_drives_first_even_where_it_cannot_read(monkeypatch, tmp_path):
    monkeypatch.setattr(chooser, "other_drives", lambda folder: ["E:/"])
    (tmp_path / "a.toml").touch()
    for folder, files in (tmp_path, [(True, "a.toml")]), (tmp_path / "unplugged", []):
        assert chooser.Chooser("Open", folder, lambda state, path: state)._entries == [(False, "E:/"), *files]
