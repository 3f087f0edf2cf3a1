"""The schema's words as the screen shows them. tools/make_catalogs.py collects them under the same contexts.

Keys and values stay English in files and in addresses.
"""

from functools import cache

from bhtrace.languages import Message, message_in
from bhtrace.scene.schema import SETTINGS
from bhtrace.scene.settings import Setting

SYMBOLS = ("", "GM/c²", "GM/c³", "K", "c", "g", "µas")  # the units that are the same in every language


def label_of(key: str) -> Message:
    return message_in("setting", SETTINGS[key].label)


def meaning_of(setting: Setting) -> Message:
    return message_in("what a setting does", setting.meaning)


def unit_of(setting: Setting) -> str:
    return setting.unit if setting.unit in SYMBOLS else message_in("unit", setting.unit)


@cache
def choice_name(key: str, name: str) -> Message:
    """One of the setting's `names`. Settings that have the same names, such as the two skies, share their words."""
    first = next(each.key for each in SETTINGS.values() if each.names == SETTINGS[key].names)
    return message_in(f"a value of {first}", name)


def section_title(name: str) -> Message:
    return message_in("a section of the settings", name.capitalize())


def preset_name(name: str) -> Message:
    return message_in("a built-in scene", name)
