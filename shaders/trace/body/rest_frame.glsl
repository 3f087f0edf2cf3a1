// Works out an Approach from an event on the ray that is close to it.
#include "trace/body/approach.glsl"
#include "trace/body/worldline.glsl"

// From the body's center to the ray at one time, and the rate of that back along the ray.
struct Separation {
    vec3 gap, rate;
};

Separation separation(vec4 event, vec4 tangent) {
    vec3 position, velocity;
    body_at(moment_at(event.x), position, velocity);
    return Separation(event.yzw - position, tangent.yzw - velocity * tangent.x);
}

// How far along the ray the gap is least, if both move straight on.
float way_to_closest(Separation apart) { return -dot(apart.gap, apart.rate) / (dot(apart.rate, apart.rate) + 1e-20); }

// `tangent` is the event's rate by the affine parameter, for light of energy 1 at the camera. The ray is taken as
// straight between the two values of that parameter in `reach`. It has crossed the equator `crossings` times, is on
// `side` of it, and may be `closing` on it.
Approach approach_from(vec4 event, vec4 tangent, vec2 reach, int crossings, float side, bool closing) {
    Moment at = moment_at(event.x);
    Separation apart = separation(event, tangent);
    mat4 frame = transpose(mat4(entry_at(at, FRAME), entry_at(at, FRAME + 1), entry_at(at, FRAME + 2), entry_at(at, FRAME + 3)));
    vec4 place = frame * vec4(0.0, apart.gap), light = frame * tangent, center = entry_at(at, POSITION), condition = entry_at(at, CONDITION);
    vec3 heading = normalize(light.yzw);
    float ahead = -dot(place.yzw, heading), way = way_to_closest(apart);
    // A ray that ends before it gets to the body, or starts beyond it, misses by the distance that is left.
    float left = (way - clamp(way, reach.x, reach.y)) * length(apart.rate);
    vec3 offset = (place.yzw + (ahead - left) * heading) / body_radius;
    float presence = condition.y * smoothstep(0.0, FADE_TIME, event.x - oldest);
    return Approach(offset, -log2(abs(light.x) + 1e-20), heading, center.w + place.x - ahead,
                    center.z / body_radius, condition.x, presence, float(dot(event.yzw, tangent.yzw) > 0.0),
                    float(crossings + int(closing)), closing ? -side : side, 0.0);
}
