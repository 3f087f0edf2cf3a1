"""Where the picture lies in the window, where each eye's view lies in the picture, and how large its text is."""

from dataclasses import dataclass

from bhtrace.gpu.device import Size
from bhtrace.physics.camera.stereo import eye_size
from bhtrace.scene import Scene

Point = tuple[float, float]  # in pixels of the framebuffer, from its top left
Box = tuple[float, float, float, float]  # left, top, right, bottom

_SHAPES = {"equirect": 2, "fisheye": 1}  # width over height. A pinhole's picture can have any shape.
_GRIDS = {"side-by-side": (2, 1), "top-bottom": (1, 2)}  # views across and down
LINES_PER_SCREEN = 32  # sets the size of text, so that it can be read from the back of a room
SMALLEST_TEXT = 13  # pixels, before the screen's own scale


@dataclass(frozen=True)
class Pane:
    """A rectangle of pixels, counted from the window's top left."""

    size: Size
    origin: tuple[int, int] = (0, 0)

    @property
    def box(self) -> tuple[int, int, int, int]:
        return *self.origin, self.origin[0] + self.size[0], self.origin[1] + self.size[1]


def framed(scene: Scene, room: Size) -> Pane:
    """The largest picture of the camera's own shape, in the middle of `room`."""
    if (shape := _SHAPES.get(scene.camera.projection)) is None:
        return Pane(room)
    across, down = _GRIDS.get(scene.camera.stereo, (1, 1))
    if not (rows := min(room[0] // (shape * across), room[1] // down)):
        return Pane(room)
    width, height = rows * shape * across, rows * down
    return Pane((width, height), ((room[0] - width) // 2, (room[1] - height) // 2))


def eye_panes(scene: Scene, picture: Pane) -> list[Pane]:
    """The left eye's and the right's, or the whole picture if they share it."""
    if scene.camera.stereo not in _GRIDS:
        return [picture]
    width, height = eye_size(scene, picture.size)
    right, bottom = picture.box[2:]
    return [Pane((width, height), picture.origin), Pane((width, height), (right - width, bottom - height))]


def pane_at(scene: Scene, picture: Pane, point: Point) -> Pane:
    """The eye's view that holds `point`, or is nearest to it."""
    panes = eye_panes(scene, picture)
    last = panes[-1]
    along = 0 if last.origin[0] != picture.origin[0] else 1
    return last if point[along] >= last.origin[along] else panes[0]


def text_size(size: tuple[int, int], screen_scale: float, text_scale: float) -> int:
    """In pixels, for a window of `size`."""
    return round(text_scale * max(SMALLEST_TEXT * screen_scale, min(size[1], size[0] * 3 / 4) / LINES_PER_SCREEN))
