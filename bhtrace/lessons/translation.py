"""The shipped lessons in the language in use. Their words are in the catalogs. A teacher's own stay as written."""

from dataclasses import replace
from functools import lru_cache, partial

from bhtrace.languages import ENGLISH, Language, current, tr_in
from bhtrace.languages.scripts import is_right_to_left
from bhtrace.lessons.files import Caption, Lesson
from bhtrace.lessons.steps import Step
from bhtrace.scene import Scene
from bhtrace.scene.labels import reworded

CONTEXT = "lesson"


def title_of(lesson: Lesson) -> str:
    return tr_in(CONTEXT, lesson.title) if lesson.is_shipped else lesson.title


def caption_of(lesson: Lesson, step: Step) -> Caption:
    text, language = step.text, lesson.language
    if lesson.is_shipped:
        text = tr_in(CONTEXT, text)
        language = (ENGLISH if text == step.text else current()).code
    place = step.number, lesson.steps[-1].number
    return Caption(text, title_of(lesson), *place, step.question, language, is_right_to_left(text, language))


def with_translated_labels(lesson: Lesson, scene: Scene) -> Scene:
    """A scene of the lesson, with the words that the lesson gives its labels translated."""
    labels = scene.overlay.labels
    if "=" not in labels or not _is_translated(lesson):
        return scene
    overlay = scene.overlay.model_copy(update={"labels": _labels_in(current(), labels)})
    return scene.model_copy(update={"overlay": overlay})


def translated_lesson(lesson: Lesson) -> Lesson:
    """A copy that holds the translated words itself, to edit or to film."""
    if not _is_translated(lesson):
        return lesson
    steps = tuple(
        replace(step, text=tr_in(CONTEXT, step.text), scene=with_translated_labels(lesson, step.scene))
        for step in lesson.steps
    )
    return Lesson(title_of(lesson), steps, language=current().code)


def _is_translated(lesson: Lesson) -> bool:
    return lesson.is_shipped and bool(current().entries)


@lru_cache(maxsize=8)
def _labels_in(language: Language, labels: str) -> str:
    """`language` is the one in use, and is given only as a key for the cache."""
    return reworded(labels, partial(tr_in, "label"))
