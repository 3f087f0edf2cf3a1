"""A teacher adds or mends a language, and the viewer chooses one."""

import plistlib
from types import SimpleNamespace

import pytest
from screen_text import ScreenText

from bhtrace import InputError, cli, load_scene
from bhtrace.languages import ENGLISH, message, number, system, tr, tr_in, tr_plural, translated, using
from bhtrace.languages.catalogs import find_language, language_names, system_language
from bhtrace.languages.editing import check_catalog
from bhtrace.overlays.gui.backend import Gui
from bhtrace.viewer.state import actions, documents
from bhtrace.viewer.state.state import opening

ITALIAN = """msgid ""
msgstr ""
"Language: it\\n"
"PO-Revision-Date: ieri\\n"

msgid "Fall in"
msgstr "Càdi "
"dentro"

msgid "Saved {file}"
msgstr "Salvato {file}"

msgctxt "a key"
msgid "Up"
msgstr "Su"
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("BHTRACE_LANGUAGES", str(tmp_path / "languages"))
    (tmp_path / "languages").mkdir()
    return tmp_path / "languages"


def own(folder, name, text):
    (folder / f"{name}.po").write_text(text, encoding="utf-8")
    return using(find_language(name))


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\n")]
)
def test_a_new_language_works_as_soon_as_it_is_saved(folder, encoding, end):
    (folder / "it.po").write_text(ITALIAN, encoding=encoding, newline=end)
    assert language_names()["it"] == "Italiano"
    with using(language := find_language("it_IT")):
        assert [tr("Fall in"), tr_in("a key", "Up"), tr("Up"), tr("Sky")] == ["Càdi dentro", "Su", "Up", "Sky"]
        assert number(1407.5, ",.1f") == "1.407,5" and not language.model_translated
    assert tr("Fall in") == "Fall in"


def test_a_correction_and_a_variety_need_only_what_they_change(folder):
    sky = find_language("es").lookup("", "Sky")
    with own(folder, "es", 'msgid "Fall in"\nmsgstr "Tírate"\n'):
        assert [tr("Fall in"), tr("Sky"), number(0.5)] == ["Tírate", sky, "0,5"]
    with own(folder, "es_MX", 'msgctxt "how numbers are written"\nmsgid "1,234,567.89"\nmsgstr "1,234,567.89"\n'):
        assert [tr("Fall in"), tr("Sky"), number(1407.5, ",.1f")] == ["Tírate", sky, "1,407.5"]


@pytest.mark.parametrize(
    "broken",
    [
        'msgstr "Salvato {file}',
        "msgstr Salvato {file}",
        "msgstr “Salvato {file}”",
        'msgstr "Salvato "{file}""',
        'msgtsr "Salvato {file}"',
        'msgstr "Salvato {archivio}"',
        'msgstr "Salvato {file.__class__}"',
        'msgstr "Salvato"',
        f'msgstr "{{file}}{"!" * 1000}"',
        'msgstr "Salvato \x1b {file}"',
        "",
    ],
)
def test_a_broken_entry_stays_english_and_the_others_work(folder, broken, caplog):
    with own(folder, "it", ITALIAN.replace('msgstr "Salvato {file}"', broken)):
        assert [tr("Saved {file}", file="a"), tr("Fall in"), tr_in("a key", "Up")] == ["Saved a", "Càdi dentro", "Su"]
    assert "1 entry of" in caplog.text
    (fault,) = check_catalog(folder / "it.po").faults
    assert fault.startswith(("line 10:", "line 11:"))


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("nplurals=3; plural=n==1 ? 0 : n<5 ? 1 : 2;", ["one", "3 few", "7 many"]),
        ("nplurals=3; plural=n/0;", ["+ 1 lap", "+ 3 laps", "+ 7 laps"]),
        ("nplurals=3; plural=n+9;", ["+ 1 lap", "+ 3 laps", "+ 7 laps"]),
        ("nplurals=3; plural=__import__('os');", ["one", "3 few", "7 many"]),  # Czech's usual formula is used.
    ],
)
def test_plurals_follow_the_catalogs_formula(folder, formula, words):
    text = f'msgid ""\nmsgstr "Plural-Forms: {formula}\\n"\nmsgid "+ {{count}} lap"\nmsgid_plural "+ {{count}} laps"\n'
    with own(folder, "cs", text + 'msgstr[0] "one"\nmsgstr[1] "{count} few"\nmsgstr[2] "{count} many"\n'):
        assert [tr_plural("+ {count} lap", "+ {count} laps", count) for count in (1, 3, 7)] == words


def test_a_catalogs_text_and_a_users_stay_text(folder, renderer, monkeypatch):
    same = 'msgid "{}"\nmsgstr "%s %n ##x ###y {{ }}"\n'
    with own(folder, "it", ITALIAN + same.format("Hide") + same.format("Pause")):
        assert tr("Saved {file}", file="{file} Fall in") == "Salvato {file} Fall in"
        assert tr("Saved {file}", file="Fall in") == "Salvato Fall in" and translated("Fall in") == "Fall in"
        assert translated(InputError(message("Saved {file}", file=message("Fall in")))) == "Salvato Càdi dentro"
        gui = Gui(renderer.device)
        texts = ScreenText(renderer, gui, monkeypatch).draw(
            actions.toggle_panel(opening(load_scene("grid"))), (800, 600), 2
        )
        gui.close()
    assert [each.text.replace("\u200b", "") for each in texts if "%s" in each.text] == ["%s %n ##x ###y { }"] * 2


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [("it.po", b"Dear class", "not a gettext catalog"), ("it.mo", b"\xde\x12\x04\x95" + bytes(24), "it.mo")],
)
def test_what_is_no_catalog_is_refused(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause):
        find_language(str(tmp_path / name))


@pytest.mark.parametrize("code", ["es-MX", "pt-PT", "fr-CA"])
def test_a_variety_that_the_command_starts_keeps_its_languages_plurals(folder, code, caplog):
    assert cli.main(["translate", code]) == 0
    laps = "+ {count} lap", "+ {count} laps"
    with using(find_language(code[:2])):
        wanted = [tr_plural(*laps, count) for count in (1, 3)]
    with using(find_language(code)):
        assert [tr_plural(*laps, count) for count in (1, 3)] == wanted != ["+ 1 lap", "+ 3 laps"]
    with own(folder, code[:2], 'msgid ""\nmsgstr "Plural-Forms: nplurals=3; plural=2;\\n"\n'):
        assert [tr_plural(*laps, count) for count in (1, 3)] == wanted and not caplog.text


def test_a_renamed_copy_is_the_language_of_its_name(tmp_path):
    (tmp_path / "ca.po").write_text(ITALIAN, encoding="utf-8")
    assert find_language(str(tmp_path / "ca.po")).code == "ca"


def test_an_unreadable_correction_leaves_the_shipped_language(folder, caplog):
    shipped = find_language("de")
    (folder / "de.po").write_bytes(bytes(100))
    assert find_language("de") == shipped and "de.po" in caplog.text


def test_a_catalog_that_is_dropped_on_the_viewer_is_used(tmp_path):
    (tmp_path / "Mine.PO").write_text(ITALIAN, encoding="utf-8")
    before = opening(load_scene("grid"))
    after = documents.dropped(before, tmp_path / "Mine.PO")
    assert after.scene is before.scene and [each.code for each in after.requests] == ["it"]


def test_the_command_starts_a_catalog_checks_it_and_never_replaces_it(folder, capsys):
    assert cli.main(["translate", "pl"]) == 0 and f"{folder / 'pl.po'} translates 1 of" in capsys.readouterr().out
    text = (folder / "pl.po").read_text(encoding="utf-8")
    assert "nplurals=4" in text or "nplurals=3" in text
    text = text.replace('msgid "Fall in"\nmsgstr ""', 'msgid "Fall in"\nmsgstr "Spadaj {x}"')
    (folder / "pl.po").write_text(text, encoding="utf-8")
    assert cli.main(["translate", "PL"]) == 0 and "its places are {x}, and must be none" in capsys.readouterr().out
    assert (folder / "pl.po").read_text(encoding="utf-8") == text
    assert cli.main(["translate", "../x"]) == cli.main(["translate", "Polish language"]) == 2


@pytest.mark.parametrize(
    ("variables", "code"),
    [
        ({}, "en"),
        ({"LANG": "C.UTF-8"}, "en"),
        ({"LANG": "pt_BR.UTF-8"}, "pt"),
        ({"LANG": "de_AT.UTF-8@euro", "LC_ALL": "zh_CN.GB18030"}, "zh"),
        ({"LANG": "de_DE.UTF-8", "LANGUAGE": "br:fr_FR:en"}, "fr"),
        ({"LANG": "de_DE.UTF-8", "LANGUAGE": "en_GB"}, "en"),
        ({"LANG": "it_IT.UTF-8"}, "en"),
    ],
)
def test_the_language_follows_the_environment(variables, code, monkeypatch):
    monkeypatch.setattr(system, "os", SimpleNamespace(environ=variables))
    monkeypatch.setattr(system, "_desktop_wishes", list)
    assert system_language().code == code


def test_the_language_follows_the_settings_of_windows_and_macos(tmp_path, monkeypatch):
    (tmp_path / "preferences").write_bytes(plistlib.dumps({"AppleLanguages": ["zh-Hans-CN"]}, fmt=plistlib.FMT_BINARY))
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: 0x080A)
    monkeypatch.setattr(system, "ctypes", SimpleNamespace(windll=SimpleNamespace(kernel32=kernel)))
    monkeypatch.setattr(system, "_MAC_PREFERENCES", tmp_path / "preferences")
    monkeypatch.setattr(system, "os", SimpleNamespace(environ={"LANG": "en_US.UTF-8"}))
    for platform, code in ("win32", "es"), ("darwin", "zh"):
        monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform))
        assert system_language().code == code
    (tmp_path / "preferences").write_bytes(b"bplist00")
    assert system_language() is ENGLISH
