"""Users' skies: telling a panorama, a cube and a photograph apart, and placing each on the sphere."""

from bhtrace.assets.skies.folder import sky_stamp
from bhtrace.assets.skies.layout import read_sky
from bhtrace.assets.skies.patches import SkyPatch, SkySource
from bhtrace.assets.skies.photo import photo_turn

__all__ = ["SkyPatch", "SkySource", "photo_turn", "read_sky", "sky_stamp"]
