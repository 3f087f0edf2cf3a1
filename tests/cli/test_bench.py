"""The benchmark's structure and ray counts, at tiny sizes. Times are never judged."""

import json
from dataclasses import replace

import numpy as np
import pytest

from bhtrace import InputError, load_scene
from bhtrace.cli.bench import CASES, command, measure, yardsticks
from bhtrace.cli.bench.table import table
from bhtrace.gpu.gl import context

TINY = (96, 54)


@pytest.fixture(scope="module")
def report():
    return measure(sizes=[TINY], frames=2)


@pytest.fixture(scope="module")
def rows(report):
    return {row.case: row for row in report.rows}


@pytest.mark.compute
def test_every_case_is_measured_and_compared(rows):
    assert list(rows) == [case.name for case in CASES]
    for case in CASES:
        assert (rows[case.name].size, rows[case.name].baseline) == (TINY, case.baseline)
        assert None not in (rows[case.name].skybox_ratio, rows[case.name].textbook_ratio)
    assert (rows["kerr"].backend, rows["fragment"].backend) == ("compute", "fragment")
    assert rows["spin-0"].extra_skyboxes == rows["spin-0"].skybox_ratio - rows["kerr"].skybox_ratio
    assert {"trace", "sky", "other"} <= rows["kerr"].passes_ms.keys()


def test_the_disk_cases_draw_their_presets(rows):
    for case in (case for case in CASES if case.name == case.preset):
        first, second = case.scenes(2)
        assert first == load_scene(case.name) == second.updated({"camera.r": first.camera.r}) != second
    assert {"trace", "disk", "bloom", "post"} <= rows["gargantua"].passes_ms.keys()


def test_circling_traces_nothing(rows):
    assert rows["phi-only"].rays_per_pixel == 0
    assert "trace" not in rows["phi-only"].passes_ms


def test_the_radio_flow_is_marched_and_has_no_grid(rows):
    assert rows["m87-flow"].rays_per_pixel == 0 and rows["m87-flow"].passes_ms["volume"] > 0


@pytest.mark.parametrize(
    "case", [case for case in CASES if case.name not in ("phi-only", "m87-flow")], ids=lambda case: case.name
)
def test_no_moving_frame_reuses_a_grid(case, rows, renderer):
    rays = []
    for scene in case.scenes(2):
        renderer.lens_map(scene, (8, 8), case.quality)  # displaces the grid that is kept
        before = renderer.stages.shading.rays.latest
        getattr(renderer, case.call)(scene, TINY, case.quality)
        assert renderer.stages.shading.rays.latest is not before
        rays.append(renderer.count_rays())
    assert min(rays) > 0
    assert rows[case.name].rays_per_pixel == pytest.approx(np.mean(rays) / np.prod(TINY))


@pytest.mark.compute
def test_the_textbook_sees_the_same_view_as_the_exact_case(renderer):
    ours = renderer.lens_map(CASES[0].scenes(2)[0], TINY, "exact")
    theirs = np.frombuffer(yardsticks.textbook(renderer.device, TINY)(), "f4").reshape(*TINY[::-1], 4)[..., :3]
    lit = ~np.isnan(ours[..., 0])
    assert np.mean(lit != theirs.any(axis=-1)) < 0.005
    assert np.median(np.linalg.norm(ours - theirs, axis=-1)[lit]) < 1e-3


def test_the_table_has_a_line_for_each_row(report):
    text = table(report)
    assert {case.name for case in CASES} <= {line.split()[0] for line in text.splitlines() if line}
    assert report.machine.renderer in text
    assert ("processor time" in text) == report.machine.software


def test_quick_json_without_compute_shaders(monkeypatch, capsys):
    short = replace(CASES[2], sizes=((32, 18), TINY), frames=2)
    monkeypatch.setattr(command, "HD", TINY)
    monkeypatch.setattr(command, "CASES", [short, replace(short, name="large only", sizes=((128, 72),))])
    monkeypatch.setattr(context, "has_compute", lambda ctx: False)
    command.run(as_json=True, quick=True, backend="fragment")
    printed = json.loads(capsys.readouterr().out)
    (row,) = printed["rows"]
    assert (row["case"], row["size"], row["backend"]) == (short.name, list(TINY), "fragment")
    assert row["textbook_ratio"] is None
    assert "no compute shaders" in printed["notes"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"cases": ["ker"]}, "'ker'.*kerr"), ({"frames": 1}, "2 frames"), ({"sizes": [(0, 9)]}, "size")],
)
def test_bad_requests_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        measure(**arguments)
