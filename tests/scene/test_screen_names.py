"""Each setting has one name on the screen, and that name leads to its key."""

import pytest

from bhtrace import InputError, load_scene
from bhtrace.lessons.files import read_lesson
from bhtrace.scene import SETTINGS


def test_no_two_settings_share_a_name_or_show_a_bare_m():
    labels = [setting.label for setting in SETTINGS.values()]
    assert len(set(labels)) == len(labels)
    assert "M" not in {setting.unit for setting in SETTINGS.values()}


def test_everyday_settings_use_everyday_words():
    for setting in SETTINGS.values():
        if setting.everyday:
            words = f"{setting.label} {setting.meaning}".lower()
            assert not any(term in words for term in ("theta", "boyer", "lensing", "a/m")), words


@pytest.mark.parametrize("key", SETTINGS)
def test_a_name_from_the_screen_leads_to_its_key(key):
    for words in (SETTINGS[key].label, *SETTINGS[key].synonyms):
        if words.lower() != key:
            with pytest.raises(InputError, match=f"did you mean '{key}'"):
                load_scene(None, {words: 1})


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("deflection = false", "hole.lensing"),
        ("deflexion = false", "hole.lensing"),
        ("light.deflection = false", "hole.lensing"),
        ("camera.distance = 10", "camera.r"),
        ("camera.zoom = 10", "camera.fov"),
        ("camera.field-of-view = 10", "camera.fov"),
        ('sky = "grid"', "sky.image"),
        ('disk = "blackbody"', "disk.model"),
        ("disk.radius = 12", "disk.outer"),
        ("stars.brightnes = 2", "stars.brightness"),
        ("overlay.split_view = 0.5", "overlay.split"),
    ],
)
def test_a_lesson_written_in_the_screens_words_is_told_the_key(tmp_path, line, key):
    path = tmp_path / "lesson.toml"
    path.write_text(f'[[step]]\ncaption = "One"\n{line}\n')
    with pytest.raises(InputError, match=f"did you mean '{key}'\\? That is the setting {SETTINGS[key].label}"):
        read_lesson(path)
