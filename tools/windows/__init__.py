"""The parts of tools/check_windows.py."""
