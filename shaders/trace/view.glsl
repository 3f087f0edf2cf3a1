// The camera of the frame being drawn, as every pass receives it from gpu/trace/view.py.
#include "trace/hit.glsl"
#include "trace/projection.glsl"

layout(std140) uniform View {
    Camera camera;
    Lens lens;
    Disk disk;
};

float margin_at(vec2 pixel) { return escape_margin(camera, launch(camera, look_at(lens, pixel))); }

// The change of the margin across a pixel, from its value `margin` here and two more, `reach` pixels away.
vec2 margin_slope(vec2 pixel, float margin, float reach) {
    return (vec2(margin_at(pixel + vec2(reach, 0.0)), margin_at(pixel + vec2(0.0, reach))) - margin) / reach;
}
