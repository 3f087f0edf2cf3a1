// The camera of the frame being drawn, as every pass receives it from gpu/view.py.
#include "lib/hit.glsl"
#include "lib/projection.glsl"

uniform Camera camera;
uniform Lens lens;
uniform Disk disk;

float margin_at(vec2 pixel) { return escape_margin(camera, launch(camera, look_at(lens, pixel))); }
