// The camera of the frame being drawn, as every pass receives it from gpu/view.py.
#include "lib/projection.glsl"
#include "lib/ray.glsl"

uniform Camera camera;
uniform Lens lens;

float margin_at(vec2 pixel) { return escape_margin(camera, launch(camera, look_at(lens, pixel))); }
