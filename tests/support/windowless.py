"""Sends the mouse's events through the viewer's own routing of input, and draws its screen with no window."""

from dataclasses import replace

from bhtrace import load_scene
from bhtrace.viewer.input.controls import FocusLost
from bhtrace.viewer.input.gestures import Button, Pointer
from bhtrace.viewer.input.routing import Inputs
from bhtrace.viewer.state.rollback import attempt
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.ui.hud import Hud
from bhtrace.viewer.ui.screen import Screen, UiSnapshot, view_pane

SIZE = 1024, 768
DOWN, UP = Button(0, True), Button(0, False)


class Session:
    def __init__(self, renderer, gui):
        self.screen = Screen(renderer, gui)
        self.inputs = Inputs(self.screen)

    def open(self, values, **state):
        self.state = replace(opening(load_scene("grid", values)), **state)
        self.send(FocusLost())

    def send(self, *events):
        for event in events:
            for change in self.inputs.changes([event], self.state, view_pane(self.state, SIZE, 1)):
                self.state = attempt(self.state, change)
            hud, view = Hud((("Distance", "far"),), (), "", 1), view_pane(self.state, SIZE, 1)
            self.screen.draw(UiSnapshot(self.state, self.state.scene, hud, SIZE, view, 1, True))

    def click(self, box):
        self.send(Pointer(((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)), DOWN, UP)

    def press(self, label):
        self.click(next(box for box, tool in self.screen.tools if tool.label.startswith(label)))
