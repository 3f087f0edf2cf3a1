"""Each preset looks as it did when its golden image was made. tools/make_golden.py remakes the images."""

import numpy as np
import pytest
from make_golden import FOLDER, is_llvmpipe, render_preset
from PIL import Image

import bhtrace


@pytest.mark.parametrize("preset", bhtrace.presets())
def test_a_preset_matches_its_golden_image(renderer, preset, tmp_path):
    if not is_llvmpipe(renderer):
        pytest.skip("the golden images are for llvmpipe")
    found = render_preset(renderer, preset)
    Image.fromarray(found).save(saved := tmp_path / f"{preset}.png")
    with Image.open(FOLDER / f"{preset}.png") as golden:
        difference = abs(found.astype(int) - np.asarray(golden)).max(axis=2)
    # Processors round differently, which can change any pixel by a level and a few on the photon ring by more.
    assert difference.mean() < 0.25 and (difference > 4).mean() < 0.002, f"the new picture is {saved}"
