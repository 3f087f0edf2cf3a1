"""The experiments, the effective potential and the worksheet, as a pupil works them."""

import csv
import io
import math
import re
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import xvfb
from keyboard import paused, press, tried, wait
from teacher import SPY, Teacher
from windowless import DOWN, UP, Session

import bhtrace
from bhtrace import cli
from bhtrace.experiments.definitions import EXPERIMENTS
from bhtrace.lessons.files import read_lesson
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.cards.sizes import size_card
from bhtrace.overlays.diagrams.experiment_figure import experiment_figure
from bhtrace.overlays.diagrams.path_figure import body_potential, launch_figure
from bhtrace.overlays.gui.backend import Gui, keeping_context
from bhtrace.physics.constraints import checked_scene
from bhtrace.physics.paths.newton import conic
from bhtrace.physics.paths.trajectories import body_trajectory, launched_potential, launched_ray, passing_ray
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.viewer.input.gestures import Pointer
from bhtrace.viewer.state import documents, edits, experimenting, potential, unsaved
from bhtrace.viewer.state.state import Copy, expire_message, opening
from bhtrace.viewer.state.typed_numbers import typed_number
from bhtrace.viewer.ui.readout import readout_rows

SUN_GM, LIGHT_SPEED = 1.3271244e20, 299_792_458.0
KM = SUN_GM / LIGHT_SPEED**2 / 1000


def opened(name, *values, scene="classroom"):
    return recorded(experimenting.choose(opening(bhtrace.load_scene(scene)), name), *values)


def recorded(state, *values):
    for value in values:
        state = experimenting.record(experimenting.typed_value(state, str(value)))
    return state


def reading(state, value):
    """The number that the screen shows for a typed value."""
    text = experiment_figure(experimenting.typed_value(state, str(value)).scene, ()).rows[0].text
    return math.nan if text == "captured" else float(re.match(r"[\d.]+", text)[0])


@pytest.fixture
def session(renderer):
    with renderer.device.active(), keeping_context(), closing(Gui(renderer.device)) as gui:
        gui.draw = lambda target: None  # There is no window.
        yield Session(renderer, gui)


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_real_clicks_give_a_csv_that_obeys_keplers_third_law(tmp_path):
    with xvfb.desktop() as desktop, desktop.python([str(SPY), "grid", "--size", "640x420"], tmp_path) as app:
        teacher = Teacher(app, tmp_path)
        teacher.click("Panel", "Teach", EXPERIMENTS["period"].title)
        for radius in 12, 50, 3000:
            teacher.click("value")
            desktop.xdotool("type", "--delay", 1, radius)
            teacher.click("Record")
        teacher.click("value slider", along=0.8)
        teacher.click("Record")
        teacher.look()
        app.drag((120, 200), (60, 150))
        teacher.click("Record")
        teacher.look()
        app.press("Escape", "Escape")
        assert teacher.look()["asking"] == ["measurements"] and teacher.scene().overlay.experiment == "none"
        teacher.click("Cancel", "Panel", "Teach", EXPERIMENTS["period"].title)
        left, top, *_ = teacher.look()["controls"]["Save CSV"]  # It is at the window's edge, and needs no scrolling.
        app.click((round(left) + 5, round(top) + 5))
        assert "bhtrace-period-001.csv" in teacher.look()["message"]
        app.press("Escape")
        assert app.quit() == (0, "")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "bhtrace-period-001.csv").read_text("ascii"))))
    meters, seconds = (np.array([float(row[name]) for row in rows]) for name in ("Radius (km)", "Period (ms)"))
    meters, seconds = 1000 * meters, seconds / 1000
    power, log_factor = np.polyfit(np.log(meters), np.log(seconds), 1)
    assert len(set(meters)) == 5 and list(meters[:3]) == [12e3, 50e3, 3000e3]
    assert power == pytest.approx(1.5, abs=1e-7)
    assert 4 * math.pi**2 / math.exp(2 * log_factor) == pytest.approx(SUN_GM, rel=1e-6)


def test_record_after_a_refused_value_keeps_the_reason_and_records_nothing():
    state = opened("period", 149_600_000)
    assert state.logbook.rows == () and "must be from" in state.message
    assert len(recorded(experimenting.typed_value(state, "ten"), 10).logbook.rows) == 1
    assert len(experimenting.record(expire_message(experimenting.typed_value(state, "ten"), 20)).logbook.rows) == 1


def test_the_readings_are_the_textbooks():
    b, r = 2000 / KM, 30 / KM
    assert reading(opened("deflection"), 2000) == pytest.approx(math.degrees(4 / b + 11.781 / b**2), rel=3e-4)
    assert reading(opened("shadow"), 30) == pytest.approx(
        2 * math.degrees(math.asin((27 - 54 / r) ** 0.5 / r)), rel=3e-4
    )
    assert reading(opened("clock"), 2 * KM / 3) == 0.5


@pytest.mark.parametrize("value", [4.0, 9.0, 60.0])
def test_newtons_curves_are_those_of_his_paths(value):
    hole, laws = black_hole_of(bhtrace.Scene()), EXPERIMENTS
    start, bending = np.array([1e6, value, 0]), laws["deflection"].newton(hole, np.array([value]))[0]
    assert conic(start, np.array([-1.0, 0, 0]), 2).bending == pytest.approx(bending, rel=1e-4)
    edge = math.radians(laws["shadow"].newton(hole, np.array([value]))[0] / 2)
    aims = [np.array([-math.cos(share * edge), math.sin(share * edge), 0]) for share in (0.999, 1.001)]
    assert [conic(np.array([value, 0, 0]), aim, 2).outcome for aim in aims] == ["captured", "escapes"]


@pytest.mark.parametrize("spin", [0.0, 0.9, -0.9])
@pytest.mark.parametrize("share", [0.99, 1.01, 3])
def test_the_drawn_ray_is_bent_as_the_reading_says(spin, share):
    impact = share * bhtrace.critical_impact(spin)
    ray = passing_ray(bhtrace.load_scene(None, {"hole.spin": spin}), impact)
    assert (ray.angle or math.nan) == pytest.approx(bhtrace.deflection(impact, spin), rel=1e-3, nan_ok=True)


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_a_drag_puts_the_thing_under_the_pointer(session, name):
    session.open({})
    session.state = experimenting.choose(session.state, name)
    session.send(Pointer((0, 0)), Pointer((1, 1)))
    view = session.screen.laboratory.view
    pointer = view.center + np.array([0, 90])
    session.send(Pointer(tuple(view.center - 30)), DOWN, Pointer(tuple(pointer)))
    assert session.state.scene.get(EXPERIMENTS[name].key) == pytest.approx(90 / view.scale, rel=0.01)
    assert session.screen.laboratory.view.scale == view.scale
    session.send(UP)
    assert session.state.scene.overlay.reach == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_any_value_of_any_hole_can_be_recorded_and_drawn(session, name):
    rng = np.random.default_rng(24)
    session.open({})
    session.state = experimenting.choose(session.state, name)
    for _ in range(14):
        hole = {"hole.spin": rng.choice([0, 0.9999, -0.9999, 0.6]), "hole.mass": 10 ** rng.uniform(-7.5, 12)}
        switches = {f"overlay.{key}": bool(rng.integers(2)) for key in ("newton", "einstein", "log_axes")}
        state = session.state
        for key, value in (hole | switches).items():
            state = edits.edited(state, key, value)
        refused = tried(experimenting.typed_value, state, "-1")
        least, most = re.search(r"from ([\d.]+) to ([\d.]+)", refused.message).groups()
        value = rng.choice([least, most, str(math.sqrt(float(least) * float(most)))])
        session.state = recorded(state, value)
        checked_scene(session.state.scene)
        session.send(Pointer((0, 0)))
        assert float(experimenting.value_text(session.state)) == pytest.approx(float(value), rel=1e-5)
    assert len(session.state.logbook.rows) == 14


@pytest.mark.parametrize("scene", ["classroom", "wormhole", "dropped-probe", "gargantua"])
def test_leaving_brings_the_view_back_and_keeps_the_table(scene):
    start = opening(bhtrace.load_scene(scene))
    state = wait(recorded(experimenting.choose(opened("clock", 5, scene=scene), "period"), 20), 0.5)
    assert (state.scene.hole.mass, state.scene.hole.spin, state.circling) == (1, 0, 0)
    state = press(state, "4")
    assert (state.scene, state.circling) == (start.scene, start.circling)
    assert documents.with_lesson(state, "shadow").logbook.unsaved == ["clock", "period"]


def test_a_longer_period_takes_longer_to_watch():
    times = [wait(opened("period", radius), 1).scene.time for radius in (20, 200)]
    assert times[0] == times[1] > 0


def test_undo_takes_back_a_row_or_a_clearing():
    state = recorded(experimenting.choose(opened("clock", 1), "period"), 10, 20)
    assert "already" in tried(experimenting.record, state).message
    assert experimenting.undo(experimenting.clear(state)).logbook.rows == state.logbook.rows
    state = experimenting.undo(experimenting.undo(state))
    assert [row.experiment for row in state.logbook.rows] == ["clock"]
    assert "nothing to undo" in tried(experimenting.undo, state).message
    assert "empty" in tried(experimenting.save, state).message


def test_the_table_has_units_and_tells_each_rows_hole(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    state = recorded(edits.edited(opened("deflection", 7, 100), "hole.spin", 0.9), 7)
    state = experimenting.save(experimenting.save(experimenting.copy(state)))
    copied, first, second = state.requests
    assert (first.name, second.name) == ("bhtrace-deflection-001.csv", "bhtrace-deflection-002.csv")
    assert copied == Copy(first.read_bytes().decode("ascii").replace(",", "\t")) and not state.logbook.unsaved
    captured, far, spun = csv.DictReader(io.StringIO(first.read_text()))
    assert (captured["Bent by (degrees)"], captured["Note"], captured["Spin"], spun["Spin"]) == (
        "",
        "captured",
        "0",
        "0.9",
    )
    assert float(far["Impact parameter (GM/c^2)"]) == pytest.approx(100 / KM) and far["Impact parameter (km)"] == "100"
    assert float(spun["Bent by (degrees)"]) == pytest.approx(bhtrace.deflection(7 / KM, 0.9))


def test_quitting_asks_about_tables_and_saves_each(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    state = recorded(experimenting.choose(opened("clock", 1), "period"), 10)
    assert unsaved.ask_to_quit(state).prompt.work == ("measurements",)
    assert "quit" in unsaved.ask_to_quit(experimenting.save_all(state)).requests
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bhtrace-clock-001.csv", "bhtrace-period-001.csv"]


@pytest.mark.parametrize(
    ("text", "number"),
    [("695,700", 695700), ("695 700 km", 695700), ("2,5", 2.5), ("0,125", 0.125), ("1e3", 1000), ("\u2212\uff13", -3)],
)
def test_numbers_are_read_as_pupils_type_them(text, number):
    assert typed_number(text, "Radius", "km") == number


@pytest.mark.parametrize("text", ["", "far", "nan", "inf", "1e999", "3 miles", "1.2.3", "4"])
def test_a_value_that_cannot_be_used_changes_nothing(text):
    state = opened("period")
    after = tried(experimenting.typed_value, state, text)
    assert after.scene == state.scene and after.message.startswith("Radius must be")


def test_a_lesson_opens_an_experiment_and_its_table_outlasts_the_steps(tmp_path, renderer):
    steps = 'caption = "Measure."\noverlay.experiment = "period"', 'caption = "Compare."\noverlay.einstein = true'
    (tmp_path / "mine.toml").write_text("version = 1\n" + "".join(f"[[step]]\n{step}\n" for step in steps))
    state = wait(press(recorded(opening(read_lesson(tmp_path / "mine.toml")), 50, 90), "PAGE_DOWN"), 3)
    assert state.scene.overlay.einstein and state.scene.overlay.in_laboratory and len(state.logbook.rows) == 2
    black = np.zeros((360, 640, 3), np.uint8)
    pictures = [
        Annotator(renderer, measurements=rows).annotate(black, state.scene) for rows in ((), state.logbook.rows)
    ]
    assert (pictures[0] != pictures[1]).any()


def test_the_worksheet_can_be_done_from_the_screen(tmp_path):
    pages = []
    for options in [], ["--answers"]:
        assert cli.main(["worksheet", "-o", str(tmp_path / "sheet.html"), *options]) == 0
        pages.append((tmp_path / "sheet.html").read_text(encoding="utf-8"))
    assert "<b>" not in pages[0] and cli.main(["worksheet", "-o", str(tmp_path / "sheet.pdf")]) == 2
    for name, table in zip(EXPERIMENTS, re.findall("<table>(.*?)</table>", pages[1]), strict=True):
        values, answers = re.findall(r"<td>([\d.]+)</td>", table), re.findall(r"<b>([\d.]+)</b>", table)
        assert [reading(opened(name), value) for value in values] == list(map(float, answers)) and len(values) > 4
    for words in "7.7 km", "1.75 arcseconds", "4.4 km", "2.6 times", "365 days", "1.99 × 10³⁰", "17.0 hours", "0.98 km":
        assert words in pages[1]


@pytest.mark.filterwarnings("error")
def test_every_mass_has_a_thing_of_a_like_size_beside_it(renderer):
    annotator, black, things = Annotator(renderer), np.zeros((180, 320, 3), np.uint8), set()
    for mass in np.geomspace(3e-8, 1e12, 40):
        scene = bhtrace.load_scene(None, {"hole.mass": mass, "overlay.scale": "auto"})
        things.add(str(size_card(scene).rows[2]))
        assert annotator.annotate(black, scene).any()
        assert annotator.annotate(black, scene.updated({"overlay.scale": "planets"})).any()
    assert len(things) == 12


THROWN = {"body.model": "star", "body.motion": "custom", "body.r": 20, "overlay.laboratory": True}


@pytest.mark.parametrize("spin", [0.0, 0.9, -0.7])
@pytest.mark.parametrize("theta", [90, 50])
def test_a_body_turns_where_its_energy_meets_the_potential(spin, theta):
    scene = paused(THROWN | {"hole.spin": spin, "body.theta": theta, "body.velocity": (0.03, 0.05, 0.22)}).scene
    radii, curve = bhtrace.body_path(scene, np.linspace(0, 1500, 20000)).r, body_potential(scene)
    assert curve.at(np.array([radii.min(), radii.max()])) == pytest.approx(curve.energy, abs=1e-8)
    figures = [launch_figure(scene.updated({"overlay.potential": True, "time": time})) for time in (0.0, 150.0)]
    assert [figure.plot.now for figure in figures] == pytest.approx(radii[[0, 2000]], rel=1e-3)


@pytest.mark.parametrize(("spin", "lensing"), [(0.0, True), (0.9, True), (0.9, False)])
@pytest.mark.parametrize("impact", [7.5, -9.0])
def test_light_gets_its_typed_impact_parameter_and_turns_on_its_potential(spin, lensing, impact):
    scene = potential.typed_impact(paused({"hole.spin": spin, "hole.lensing": lensing}), str(impact)).scene
    curve = launched_potential(scene)
    assert (curve.energy, curve.momentum) == pytest.approx((1, impact))
    assert curve.at(launched_ray(scene).closest) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("spin", [0.0, 0.9])
def test_energy_and_angular_momentum_can_be_typed(spin):
    state = potential.toggle_potential(
        paused({"hole.spin": spin, "overlay.subject": "body", "overlay.laboratory": True})
    )
    state = potential.typed_energy(potential.typed_momentum(state, "3.8"), "0.965")
    path = bhtrace.body_path(state.scene, 0)
    assert (path.energy, path.angular_momentum) == pytest.approx((0.965, 3.8)) and state.scene.body.r < 24
    least = re.search(r"works is ([\d.]+)", tried(potential.typed_energy, state, "0.9").message)[1]
    orbit = bhtrace.body_orbit(potential.typed_energy(state, least).scene)
    assert orbit.apoapsis < 1.1 * orbit.periapsis
    assert body_trajectory(potential.typed_energy(state, "1.5").scene).outcome == "captured"
    faster = potential.typed_momentum(state, "-9")
    assert "more energy" in faster.message and body_potential(faster.scene).momentum == pytest.approx(-9)


@pytest.mark.filterwarnings("error")
def test_any_typed_constants_give_a_body_that_exists_or_a_reason(session):
    rng = np.random.default_rng(24)
    for _ in range(12):
        place = {
            "hole.spin": rng.choice([0, 0.9999, -0.9]),
            "body.r": rng.choice([2.5, 8, 9000]),
            "body.motion": "drop",
        }
        session.open(THROWN | place | {"overlay.potential": True, "body.theta": rng.choice([0.0, 90.0])})
        for change in rng.choice([potential.typed_energy, potential.typed_momentum], 4):
            number = rng.choice([0, 0.93, 1, -0.5, 4, 999])
            before, session.state = session.state, tried(change, replace(session.state, message=""), str(number))
            curve = body_potential(checked_scene(session.state.scene))
            refused = session.state.scene == before.scene and session.state.message
            assert refused or pytest.approx(number, rel=1e-5, abs=1e-6) in (curve.energy, curve.momentum)
            session.send(Pointer((0, 0)))


@pytest.mark.parametrize("spin", [0.0, 0.9])
def test_a_circular_orbit_is_refused_less_energy_and_stays_near_its_circle_with_more(spin):
    for r in np.random.default_rng(24).uniform(6.5, 60, 8).tolist():
        state = paused({"hole.spin": spin, "body.model": "star", "body.r": r, "overlay.potential": True})
        energy = body_potential(state.scene).energy
        for less in 1e-7, 1e-3:
            assert "least energy" in tried(potential.typed_energy, state, str(energy - less)).message
        nudged = potential.typed_energy(state, f"{energy + 1e-6:.9f}".replace(".", ",")).scene
        periods = [
            next(row for row in launch_figure(scene).rows if row.label == "Once around").quantities[0].value
            for scene in (state.scene, nudged)
        ]
        assert periods == pytest.approx([math.tau * (r**1.5 + spin) * 4.3e6 * SUN_GM / LIGHT_SPEED**3] * 2, rel=2e-3)


@pytest.mark.parametrize(("name", "key"), [("shadow", "F"), ("clock", "O"), ("period", "J"), ("period", "M")])
def test_the_card_says_when_the_picture_no_longer_shows_what_is_measured(name, key):
    state = opened(name)
    changed = wait(press(state, key), 2)
    scenes = state.scene, changed.scene, experimenting.typed_value(changed, "20").scene
    assert ["The reading is for" in str(experiment_figure(scene, ()).rows) for scene in scenes] == [False, True, False]


def test_close_to_a_spinning_hole_the_readout_says_where_its_horizon_is():
    rows = dict(readout_rows(paused({"hole.spin": 0.6, "camera.r": 1.9}), 60))
    assert (rows["Distance"], rows["Spin"]) == ("0.95 Schwarzschild radii", "0.6, horizon at 0.90")
