"""What the viewer knows of the open lesson besides how far it has been taught: its edits and its file."""

from dataclasses import dataclass, field
from pathlib import Path

from bhtrace.lessons.drafts import Draft
from bhtrace.lessons.files import LESSONS, FileStamp, Lesson
from bhtrace.scene.paths import bare_name


@dataclass(frozen=True)
class LessonDocument:
    draft: Draft = field(default_factory=Draft)
    saved: Draft = field(default_factory=Draft)  # as it was last read or written
    path: Path | None = None
    stamp: FileStamp | None = None  # of the file when it was last looked at
    conflict: str = ""  # why the file now holds something other than `saved`, if it does
    editing: bool = False  # the Teach tab shows the editor
    selected: int = 0  # the step being edited, counted from 0, while the lesson is not on the screen
    undo: tuple[Draft, int] | None = None  # the draft and the selected step before the last change of steps
    revision: int = 0  # counts the times that the file has been read again

    @classmethod
    def of(cls, lesson: Lesson) -> "LessonDocument":
        draft = Draft.of(lesson)
        return cls(draft, draft, lesson.path, lesson.stamp)

    @property
    def unsaved(self) -> bool:
        return self.draft != self.saved and bool(self.draft.steps or self.draft.title)

    @property
    def own_path(self) -> Path | None:
        """The file that it came from, unless that is a shipped lesson's."""
        return None if self.path is None or self.path.parent == LESSONS else self.path

    @property
    def name(self) -> str:
        """That of its file without the suffix, or of a shipped lesson. A new lesson has none."""
        if self.path is None:
            return ""
        return bare_name(self.path) if self.own_path else self.path.stem.partition("-")[2]
