"""The governor and the frame meter, on a simulated GPU and display, and then in the viewer's own loop."""

import itertools
import json
import math
import random
import subprocess
import sys
import time
from collections import deque

import pytest
import xvfb

from bhtrace.gpu.gl.timer import RING_SIZE, GlTimer
from bhtrace.scene import Scene
from bhtrace.viewer.frame.frame_meter import FrameMeter
from bhtrace.viewer.frame.governor import LEVELS, Governor

# Where the wait for the display falls: in the swap, in the next call that touches the screen, or in the very next call.
SWAPS = pytest.mark.parametrize("swap", ["blocks", "screen", "next call"])
FAULTS = {"zero": lambda t: 0.0, "huge": lambda t: 1.8e10, "nan": lambda t: math.nan, "low": lambda t: t / 30}
TIMERS = pytest.mark.parametrize("timer", ["good", "none", "silent", *FAULTS])


class Machine:
    """A double-buffered display, and a GPU that works beside Python and gives its times two frames late."""

    def __init__(self, swap, timer="good", rate=60, true_rate=None):
        self.swap, self.timer, self.rate, self.true_rate = swap, timer, rate, true_rate or rate
        self.now = self.flip = self.cpu = 0.0
        self.results, self.noise = deque(), random.Random(1)
        self.governor = Governor()
        self.meter = FrameMeter(None if timer == "none" else self, lambda: self.now, lambda: self.cpu)

    def begin(self):
        pass

    def end(self):
        pass

    def poll(self):
        count = 0 if self.timer == "silent" else len(self.results) - 2
        ready = [self.results.popleft() for _ in range(count)]
        return list(map(FAULTS.get(self.timer, float), ready))

    def wait_if(self, swap):
        if swap == self.swap:
            self.now = max(self.now, self.flip)

    def play(self, gpu, seconds, host=0.001, basic=1.0, full=True):
        """Each frame's level. The GPU's time has a tenth of noise. The basic picture takes a share of both times."""
        levels, end = [], self.now + seconds
        while self.now < end:
            levels.append(level := self.governor.level)
            share = basic if self.governor.basic else 1.0
            self.results.append(share * gpu(level) * self.noise.uniform(0.9, 1.1))
            with self.meter.picture():
                self.wait_if("next call")
                done = max(self.now, self.flip) + self.results[-1]
                self.now, self.cpu = self.now + share * host, self.cpu + share * host
            self.wait_if("screen")
            self.flip = math.ceil(max(done, self.now) * self.true_rate) / self.true_rate
            self.wait_if("blocks")
            for frame in self.meter.end_frame(level):
                self.governor.count(frame, self.rate, full and not self.governor.basic)
        return levels


def gpu(full, fixed=0.002, power=2.0):
    """A frame's time at each level, by a law that is not the governor's own guess."""
    return lambda level: fixed + full * level.scale**power * (1 if level.quality == "normal" else 0.7)


def changes(levels):
    return sum(a != b for a, b in itertools.pairwise(levels))


@SWAPS
@TIMERS
@pytest.mark.parametrize("rate, cost", [(30, 0.002), (60, 0.002), (144, 0.002), (60, 0.012), (144, 0.012)])
def test_a_frame_that_allows_60_a_second_keeps_full_quality(swap, timer, rate, cost):
    assert set(Machine(swap, timer, rate).play(gpu(0, cost), 5)) == {LEVELS[0]}


@SWAPS
def test_density_goes_before_resolution(swap):
    assert Machine(swap).play(gpu(0.0155), 20)[-1] == LEVELS[1]


@SWAPS
@pytest.mark.parametrize("power", [1.3, 2.0])
@pytest.mark.parametrize("full, rate", [(0.02, 60), (0.024, 60), (0.06, 30), (0.1, 30), (0.2, 30)])
def test_it_settles_holds_the_rate_and_recovers(swap, full, rate, power):
    machine, cost = Machine(swap), gpu(full, power=power)
    machine.play(cost, 4)
    assert changes(machine.play(cost, 60)) <= 1
    assert 0.4 / rate < cost(machine.governor.level) < 1 / rate
    assert machine.play(gpu(0.004), 6)[-1] == LEVELS[0]


@SWAPS
@TIMERS
def test_a_slow_gpu_holds_the_rate_whatever_its_timer_says(swap, timer):
    machine = Machine(swap, timer)
    machine.play(gpu(0.1), 70)
    levels = machine.play(gpu(0.1), 60)
    assert len(levels) > 28 * 60 and changes(levels) <= 4 and min(level.scale for level in levels) > 0.45
    assert machine.play(gpu(0.004), 45)[-1] == LEVELS[0]


@SWAPS
@TIMERS
@pytest.mark.parametrize(
    "fixed, host, true_rate", [(0.025, 0.001, 60), (0.06, 0.001, 60), (0.002, 0.04, 60), (0.002, 0.001, 30)]
)
def test_a_step_that_saves_nothing_is_undone_and_not_retried(swap, timer, fixed, host, true_rate):
    machine = Machine(swap, timer, true_rate=true_rate)
    machine.play(gpu(0, fixed), 6, host)
    assert set(machine.play(gpu(0, fixed), 20, host)) == {LEVELS[0]}
    assert machine.play(gpu(0.2), 6)[-1].scale < 0.6, "a heavier scene is still given less detail"


@SWAPS
def test_a_low_level_is_left_when_the_cost_stops_depending_on_size(swap):
    machine = Machine(swap)
    assert machine.play(gpu(0.1), 6)[-1].scale < 0.6
    assert machine.play(gpu(0, 0.042), 30)[-1] == LEVELS[0]


@SWAPS
def test_a_frame_that_python_limits_keeps_its_detail(swap):
    assert set(Machine(swap).play(gpu(0.01), 20, host=0.04)) == {LEVELS[0]}


@SWAPS
@pytest.mark.parametrize("timer", ["good", "none"])
@pytest.mark.parametrize("cost, host", [(gpu(0.02, 0.07), 0.001), (gpu(1.0), 0.001), (gpu(0.01), 0.06)])
@pytest.mark.parametrize("basic", [0.3, 0.95, 2.0])
def test_the_basic_picture_is_kept_only_where_it_is_much_faster(swap, timer, cost, host, basic):
    machine = Machine(swap, timer)
    machine.play(cost, 30, host, basic)
    for _ in range(20):
        machine.play(cost, 1, host, basic)
        assert machine.governor.basic == (basic < 0.5)


@SWAPS
def test_the_basic_picture_is_left_once_the_full_one_would_do_and_can_be_forbidden(swap):
    machine = Machine(swap)
    machine.play(gpu(0, 0.08), 10, basic=0.3)
    assert machine.governor.basic
    machine.play(gpu(0.004), 6, basic=0.3)
    assert not machine.governor.basic
    machine.governor.reconsider_basic(allowed=False)
    machine.play(gpu(0, 0.08), 10, basic=0.3)
    assert not machine.governor.basic


@SWAPS
def test_a_basic_picture_that_speeds_up_while_the_full_one_loads_is_not_taken_for_a_saving(swap):
    machine = Machine(swap, "none")
    for seconds in 0.4, 0.2, 0.1, 0.05:
        for _ in range(20):
            machine.play(gpu(0, seconds), 1, full=False)
            assert not machine.governor.basic


@SWAPS
def test_stalls_are_ignored(swap):
    costs = itertools.cycle([0.005] * 30 + [2.0, 0.5])
    assert set(Machine(swap).play(lambda level: next(costs), 100)) == {LEVELS[0]}


@SWAPS
def test_a_level_that_keeps_failing_is_seldom_tried(swap):
    machine, cliff = Machine(swap), lambda level: 0.018 if level == LEVELS[0] else 0.005
    machine.play(cliff, 40)
    assert changes(machine.play(cliff, 60)) <= 4


def test_a_late_result_is_charged_to_the_level_that_it_was_drawn_at():
    machine, frames = Machine("blocks"), []
    for index, level in enumerate([LEVELS[0], None, LEVELS[3], LEVELS[5], LEVELS[5]], start=1):
        with machine.meter.picture():
            machine.results.append(index / 1000)
        with machine.meter.background():
            machine.now += 1
        machine.now += 0.016
        frames += machine.meter.end_frame(level)
    assert [(frame.level, frame.gpu, frame.host) for frame in frames] == [(LEVELS[0], 0.001, 0), (LEVELS[3], 0.003, 0)]
    assert frames[0].interval == pytest.approx(0.016)


def test_the_timer_gives_one_result_for_every_span_in_order(renderer):
    scene = Scene().updated({"sky.image": "none"})
    renderer.render(scene, (8, 8))  # makes its context current
    timer = GlTimer(renderer.ctx)
    for index in range(RING_SIZE + 2):
        timer.begin()
        time.sleep(0.05 if index == 1 else 0)
        renderer.render(scene, (8, 8), samples=1)
        timer.end()
    renderer.ctx.finish()
    seconds = timer.poll()
    assert all(seconds[:RING_SIZE]) and seconds[RING_SIZE:] == [0, 0] and timer.poll() == []
    timer.release()


# The swap returns at once, and the next finish() or the next draw to the screen waits for a 20 Hz display instead.
# That rate leaves a software renderer time to spare.
LOOP = """
import json, time, moderngl
from bhtrace.scene import Scene
from bhtrace.viewer import app, window
from bhtrace.viewer.frame import governor, picture, warmup

frames, finishes, flip = [], [], [0.0]

def before(owner, name, action):
    original = getattr(owner, name)
    setattr(owner, name, lambda *args, **named: (action(*args), original(*args, **named))[1])

def wait(*_):
    time.sleep(max(flip[0] - time.perf_counter(), 0))

def swap(self):
    flip[0] = max(flip[0] + 1 / 20, time.perf_counter())
    if len(frames) >= 40:
        self.close()

window.Window.display_rate = 20.0
warmup.WarmUp.work = lambda *args: None
before(window.Window, "swap_buffers", swap)
before(picture.Picture, "show", wait)
before(moderngl.Context, "finish", lambda ctx: (wait(), finishes.append(len(frames))))
before(governor.Governor, "count", lambda self, f, rate: frames.append((f.level.work, f.interval, f.cost, f.gpu)))
app.run(Scene().updated({"sky.image": "none"}), (96, 64), False, quality="full")
print(json.dumps([frames, finishes]))
"""


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_the_real_loop_does_not_count_the_wait_for_the_display(tmp_path):
    with xvfb.desktop() as desktop:
        options = {"env": desktop.environment, "cwd": tmp_path, "timeout": xvfb.PATIENCE}
        frames, finishes = json.loads(subprocess.check_output([sys.executable, "-c", LOOP], **options))
    work, intervals, costs, gpu_times = zip(*frames, strict=True)
    assert set(work) == {1} and not any(finishes)
    assert sum(seconds is not None for seconds in gpu_times) > 30
    assert sorted(costs)[10] < sorted(intervals)[20] / 2
