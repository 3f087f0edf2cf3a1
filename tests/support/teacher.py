"""Starts the viewer in a real window, and works it by the names of its controls."""

import json
from pathlib import Path

from bhtrace.scene import Scene

SPY = Path(__file__).with_name("spy.py")


class Teacher:
    """Works a viewer that spy.py runs."""

    def __init__(self, app, folder):
        self.app, self.folder, self._asked = app, folder, 0

    def look(self):
        path = self.folder / "spy.json"
        self._asked += 1
        self.app.press("F12")
        self.app.until(lambda: path.exists() and json.loads(path.read_text())["reports"] == self._asked, "it reports")
        self.report = json.loads(path.read_text())
        return self.report

    def scene(self):
        return Scene.model_validate_json(json.dumps(self.look()["scene"]))

    def place(self, label, along=0.5):
        """Of a control, scrolling to it if need be: down to the end, and then up."""
        before, wheel = None, 5
        for _ in range(60):
            controls = self.look()["controls"]
            if (box := controls.get(label)) and box[3] < self.app.area[3] - 8:
                return round(box[0] + along * (box[2] - box[0])), round((box[1] + box[3]) / 2)
            before, wheel = controls, 4 if controls == before else wheel
            self.app.click((self.app.area[2] - 60, self.app.area[3] - 30), button=wheel)
        raise AssertionError(f"no control is labelled {label}")

    def click(self, *labels, along=0.5):
        for label in labels:
            self.app.click(self.place(label, along))

    def enter(self, label, text):
        self.click(label)
        self.app.desktop.xdotool("type", "--delay", 1, "--", text)
        self.app.press("Return")

    def drop(self, name):
        (self.folder / "drop.txt").write_text(str(self.folder / name))
        self.app.press("F10")
        return self.look()["message"]


SIZE = 480, 300


def viewer(settings: dict | None = None, fullscreen: bool = False, prelude: str = "") -> list[str]:
    """Python's arguments for a viewer on the default scene."""
    call = f"run(Scene().updated({settings or {}}), {SIZE}, {fullscreen})"
    return ["-c", f"{prelude}\nfrom bhtrace.scene import Scene\nfrom bhtrace.viewer.app import run\n{call}"]
