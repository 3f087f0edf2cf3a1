// Paint swatches, after James, von Tunzelmann, Franklin and Thorne (2015), fig. 10.
// Hue gives the longitude and lightness the latitude, from a dark south to a pale north. Each swatch bears an L,
// upright and unmirrored from inside the sky, dark in the north and light in the south. A dot beside the L gives the
// longitude without hue, like a clock's hand: it is above the L at longitude 0, and to its left at 90.
#include "common/oklab.glsl"

const float SWATCH_SIZE = 15.0;  // degrees of latitude and of longitude
const float SWATCH_GAP = 0.9;    // degrees
const float SWATCH_CAP = 75.0;   // the latitude beyond which a single round swatch covers the pole

// The signed distance from `p` to a box about the origin with rounded corners; negative inside.
float swatch_box(vec2 p, vec2 half_size, float corner) {
    vec2 beyond = abs(p) - half_size + corner;
    return length(max(beyond, 0.0)) + min(max(beyond.x, beyond.y), 0.0) - corner;
}

// The signed distance to an L that is 2 high, with x to the right and y up.
float swatch_mark(vec2 p) {
    float stem = swatch_box(p - vec2(-0.4, 0.0), vec2(0.19, 1.0), 0.08);
    float foot = swatch_box(p - vec2(0.03, -0.81), vec2(0.62, 0.19), 0.08);
    return min(stem, foot);
}

vec3 sky_color(vec3 direction, float texel) {
    const vec3 BACKING = vec3(0.035);
    float axial = length(direction.xy);
    float latitude = degrees(atan(direction.z, axial));
    float blur = max(degrees(texel), 0.04);  // the floor keeps edges soft where lensing magnifies them
    bool north = latitude > 0.0;

    if (abs(latitude) > SWATCH_CAP) {
        float inside = smoothstep(-blur, blur, abs(latitude) - SWATCH_CAP - 0.5 * SWATCH_GAP);
        return mix(BACKING, vec3(north ? 0.8 : 0.09), inside);
    }

    vec2 place = vec2(degrees(atan(direction.y, direction.x)), latitude);
    vec2 center = SWATCH_SIZE * (floor(place / SWATCH_SIZE) + 0.5);
    vec2 p = (place - center) * vec2(-axial, 1.0);  // degrees on the sky; longitude falls to the right

    float lightness = 0.65 + 0.0029 * center.y + (north ? 0.03 : -0.03);
    float chroma = 0.14 - 0.0007 * abs(center.y);
    float hue = radians(center.x + 60.0);
    vec3 paint = oklch(lightness, chroma, hue);
    vec3 ink = oklch(lightness + (north ? -0.24 : 0.24), 0.7 * chroma, hue);

    float mark_size = 3.0 * sqrt(cos(radians(center.y)));
    vec2 hand = vec2(-sin(radians(center.x)), cos(radians(center.x)));
    float to_dot = distance(p, 5.2 * vec2(cos(radians(center.y)), 1.0) * hand) - cos(radians(center.y));
    paint = mix(ink, paint, smoothstep(-blur, blur, min(mark_size * swatch_mark(p / mark_size), to_dot)));
    float edge = swatch_box(p, 0.5 * (SWATCH_SIZE * vec2(axial, 1.0) - SWATCH_GAP), 1.0);
    return mix(paint, BACKING, smoothstep(-blur, blur, edge));
}
