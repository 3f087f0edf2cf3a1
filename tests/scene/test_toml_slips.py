"""A slip in a scene or a lesson is named, and the line that is offered says what the user meant."""

import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bhtrace import InputError, load_scene
from bhtrace.lessons.files import read_lesson
from bhtrace.scene.toml import parse

ABOVE = 'title = "Year 10"\n\n[[step]]\ncaption = """Fine\n[step]\n"""\n[[step]]\n'  # A slip below it is on line 8.
BELOW = ["", "\n", '\ncamera.r = 9\n\n# It\'s next\n[[step]]\ncaption = """Two"""\nquestion = \'Why?\'\n']
# Each row has what was typed after "caption = ", words of the slip's name, and the text that was meant.
CAPTIONS = [
    ('"This is called the "shadow" of the hole."', "quote inside", 'This is called the "shadow" of the hole.'),
    ('"It is the "Shadow""  # Ask first', "quote inside", 'It is the "Shadow"'),
    ('""Black" is NOT empty"', "quote inside", '"Black" is NOT empty'),
    ('"A 5" telescope"', "quote inside", 'A 5" telescope'),
    ('"One \\"a\\" and "b" too"', "quote inside", 'One "a" and "b" too'),
    ('"The "ring" is #1 here"', "quote inside", 'The "ring" is #1 here'),
    ('"At "the ring" r = 3 holds"', "quote inside", 'At "the ring" r = 3 holds'),
    ('"It is the "shadow"', "closing quote", 'It is the "shadow"'),
    ('"Shadow" is its name', "straight quotes", '"Shadow" is its name'),
    ('"This is a long caption\nthat goes on."', "next line", "This is a long caption that goes on."),
    ('"One\n  Two: so\n  three"  # mine', "next line", "One Two: so three"),
    ('"Light orbits where\nr = 3 and no closer."', "next line", "Light orbits where r = 3 and no closer."),
    ('"One.\n\nTwo."', "next line", "One.\nTwo."),
    ('"The "shadow"\nis black."', "next line", 'The "shadow" is black.'),
    ('"One"\n"and two"', "next line", "One and two"),
    ('"One"\nand two', "next line", "One and two"),
    ('"One \\\ntwo"', "next line", "One two"),
    ("'One\ntwo'", "next line", "One two"),
    ("“Światło\nugina się”", "next line", "Światło ugina się"),
    ('\n"Below"', "same line", "Below"),
    ('"No end', "closing quote", "No end"),
    ('"No end\ndeflection = off', "closing quote", "No end"),
    ("'No end", "closing quote", "No end"),
    ('"""No\nend', "closing quote", "No\nend"),
    ("\"The 'shadow'", "closing quote", "The 'shadow'"),
    ('No start"', "opening quote", "No start"),
    ("It's 3 rays, NOT 2", "straight quotes", "It's 3 rays, NOT 2"),
    ("3 rays go in  # mine", "straight quotes", "3 rays go in"),
    ("\"Mixed'", "do not match", "Mixed"),
    ("'Mixed\"", "do not match", "Mixed"),
    ('"Mixed”', "do not match", "Mixed"),
    ('"""Mixed"', "do not match", "Mixed"),
    ('""Doubled""', "one double quote", "Doubled"),
    ("''Doubled''", "straight double", "Doubled"),
    ("`Ticks`", "straight double", "Ticks"),
    ("'It's black'", "apostrophe", "It's black"),
    ("'It\\'s black'", "apostrophe", "It's black"),
    ("'Einstein's \"ring\" isn't real'", "apostrophe", "Einstein's \"ring\" isn't real"),
    ('"It\\\'s black"', "no backslash", "It's black"),
    ('"Why"?', "nothing may follow", "Why?"),
    ('"One",', "nothing may follow", "One"),
    ('"\\lambda \\nu \\theta\\nNext"', "backslash twice", "\\lambda \\nu \\theta\nNext"),
]
# Each row has a line, words of the slip's name, and the line that was meant.
LINES = [
    ('caption: "One: two"', "written with =", 'caption = "One: two"'),
    ("caption: It's one", "written with =", 'caption = "It\'s one"'),
    ('caption "One"', "written with =", 'caption = "One"'),
    ("camera.r 12", "written with =", "camera.r = 12"),
    ("camera.r == 12", "written with =", "camera.r = 12"),
    ("camera r = 12", "no spaces", "camera.r = 12"),
    ("scene = milky-way  # mine", "straight quotes", 'scene = "milky-way"  # mine'),
    ("action = 'fall", "closing quote", 'action = "fall"'),
    ("sky.image = C:\\new\\Sky 2.png", "straight quotes", 'sky.image = "C:\\\\new\\\\Sky 2.png"'),
    ("sky.image = 'Bob's\\new.png'", "apostrophe", 'sky.image = "Bob\'s\\\\new.png"'),
    ('overlay.labels = "sky = The "sky""', "quote inside", 'overlay.labels = "sky = The \\"sky\\""'),
    ("hole.lensing = Off", "true or false", "hole.lensing = false"),
    ("hole.spin = -0,5", "with a point", "hole.spin = -0.5"),
    ("hole.spin = .5 # half", "each side", "hole.spin = 0.5 # half"),
    ("seconds = 05", "start with 0", "seconds = 5"),
    ("seconds = 5;", "does not end", "seconds = 5"),
    ("camera.fov = 50°", "no unit", "camera.fov = 50"),
    ("overlay.ray = (-1, .2, 0)", "square brackets", "overlay.ray = [-1, 0.2, 0]"),
    ("overlay.ray = [-1, 0, 0", "square brackets", "overlay.ray = [-1, 0, 0]"),
    ("// Next", "comment", "# Next"),
    ("camera.r = 9 // near", "comment", "camera.r = 9  # near"),
    ('seconds = 1, camera.r = 9 caption = "A"', "of its own", 'seconds = 1\ncamera.r = 9\ncaption = "A"'),
    ('[[step]] caption = "A"', "of its own", '[[step]]\ncaption = "A"'),
    ("[step.camera", "one square bracket", "[step.camera]"),
    ("[[camera]]", "one square bracket", "[camera]"),
]


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse(text)
    slip, _, offered = str(caught.value).partition(". Type it as: ")
    return slip, offered


@pytest.mark.parametrize(("typed", "name", "meant"), CAPTIONS)
def test_a_wrongly_quoted_caption_is_offered_as_it_was_meant(typed, name, meant):
    for below in BELOW:
        slip, offered = refusal(f"{ABOVE}caption = {typed}{below}")
        assert slip.startswith("line 8: ") and name in slip
        assert tomllib.loads(offered) == parse(offered) == {"caption": meant}


@pytest.mark.parametrize(("typed", "name", "meant"), LINES)
def test_a_wrong_line_is_offered_as_it_was_meant(typed, name, meant):
    for below in BELOW:
        slip, offered = refusal(ABOVE + typed + below)
        assert slip.startswith("line 8: ") and name in slip
        assert offered == meant


@pytest.mark.parametrize("header", ["[X]", "[[X]", "[X]]", "[ [X] ]", "[[X 1]]", "[X1]", "[[X_1]]", "{{X}}", "X 1:"])
@pytest.mark.parametrize(("name", "read"), [("step", read_lesson), ("keyframe", load_scene)])
def test_a_wrong_header_is_found_alone_repeated_and_among_right_ones(header, name, read, tmp_path):
    wrong, right = header.replace("X", name.title()), f"[[{name}]]"
    for headers in [wrong], [wrong, wrong], [wrong, right], [right, wrong]:
        (tmp_path / "mine.toml").write_text("".join(f"{each}\nseconds = 1\n" for each in headers))
        with pytest.raises(InputError) as caught:
            read(tmp_path / "mine.toml")
        assert f"line {2 * headers.index(wrong) + 1}: each {name} starts" in str(caught.value)
        assert str(caught.value).endswith(f"Type it as: {right}")


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("camera.r = 15 horizon radii", "converting 15 horizon radii"),
        ("hole.spin = 90%", "converting 90%"),
        ("hole.spin = 1/2", "one number in place of 1/2"),
        ("camera.r = 1,500", "thousands with no comma"),
        ("camera.r =", "missing"),
        ("field of view = 40", "camera.fov"),
        ('caption = "A"\ncaption = "B"', "type this line above it: [[step]]"),
    ],
)
def test_no_line_is_offered_where_the_meaning_is_in_doubt(typed, advice):
    slip, offered = refusal(ABOVE + typed)
    assert advice in slip and not offered


def test_a_section_repeated_under_keyframes_is_tied_to_its_keyframe():
    assert refusal("[[keyframe]]\n[camera]\nr = 9\n[[keyframe]]\n[camera]\nr = 8")[1] == "[keyframe.camera]"


PIECES = [*"\"'“”\\\n=:#[]{,. 1", '"""', "caption = ", "camera.r", "scene = ", "[[step]]\n", "word", "\\u12", "\\ud800"]


@settings(max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_read_or_refused_and_any_offered_line_is_valid(text):
    try:
        parse(text)
    except InputError as error:
        assert str(error).startswith("line ")
        tomllib.loads(str(error).partition(". Type it as: ")[2])
