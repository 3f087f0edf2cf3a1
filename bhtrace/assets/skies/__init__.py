"""Users' skies: telling a panorama, a cube and a photograph apart, and placing each on the sphere."""

from bhtrace.assets.skies.folder import sky_stamp
from bhtrace.assets.skies.layout import read_sky
from bhtrace.assets.skies.photo import photo_turn
from bhtrace.assets.skies.sheets import Sheet, SkySource

__all__ = ["Sheet", "SkySource", "photo_turn", "read_sky", "sky_stamp"]
