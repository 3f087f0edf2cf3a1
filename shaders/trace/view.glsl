// The camera of the frame being drawn, as every pass receives it from gpu/trace/view.py.
#include "trace/hit.glsl"
#include "trace/projection.glsl"

layout(std140) uniform View {
    Camera camera;
    Lens lens;
    Disk disk;
};

float shadow_distance_at(vec2 pixel) { return shadow_distance(camera, launch(camera, look_at(lens, pixel))); }

// The change of shadow_distance across a pixel, from its value `to_shadow` here and two more, `reach` pixels away.
vec2 shadow_distance_slope(vec2 pixel, float to_shadow, float reach) {
    return (vec2(shadow_distance_at(pixel + vec2(reach, 0.0)), shadow_distance_at(pixel + vec2(0.0, reach))) - to_shadow) / reach;
}
