// From a place in the picture to a look. physics/camera/view.py does the same on the host.
#include "common/math.glsl"

const int PINHOLE = 0, EQUIRECT = 1, FISHEYE = 2;
const float MAX_WIDENING = 24.0;  // bounds a star's spot at a panorama's poles

struct Lens {
    mat3 axes;    // right, up and forward, on the observer's (e_r, e_theta, e_phi)
    vec2 center;  // of the picture, in pixels from the top left corner of the tile being drawn
    vec2 scale;   // film units per pixel, rightward and downward; radians, except for a pinhole
    int projection;
};

// With PINHOLE_ONLY the compiler knows the answer, and drops the code for the other projections.
bool projects_as(Lens lens, int projection) {
#ifdef PINHOLE_ONLY
    return projection == PINHOLE;
#else
    return projection == lens.projection;
#endif
}

vec2 on_film(Lens lens, vec2 pixel) { return (pixel - lens.center) * lens.scale; }

vec3 look_at(Lens lens, vec2 pixel) {
    vec2 film = on_film(lens, pixel);
    vec3 look = vec3(film, 1.0);
    if (!projects_as(lens, PINHOLE)) {
        vec2 angles = projects_as(lens, EQUIRECT) ? film : vec2(length(film) + 1e-12, 0.0);
        vec2 turn = cos_sin(angles.x), tilt = cos_sin(angles.y);
        look = projects_as(lens, EQUIRECT) ? vec3(tilt.x * turn.y, tilt.y, tilt.x * turn.x) : vec3(turn.y / angles.x * film, turn.x);
    }
    return lens.axes * normalize(look);
}

// In steradians, at the camera.
float pixel_solid_angle(Lens lens, vec2 pixel) {
    vec2 film = on_film(lens, pixel);
    float angle = length(film) + 1e-12, cosine = inversesqrt(1.0 + angle * angle);
    vec2 turn = cos_sin(projects_as(lens, EQUIRECT) ? film.y : angle);
    float share = projects_as(lens, PINHOLE) ? cosine * cosine * cosine : projects_as(lens, EQUIRECT) ? turn.x : turn.y / angle;
    return abs(lens.scale.x * lens.scale.y * share);
}

// How much a small round thing is drawn out sideways, towards a panorama's poles.
float widening(Lens lens, vec2 pixel) {
    return projects_as(lens, EQUIRECT) ? 1.0 / max(abs(cos_sin(on_film(lens, pixel).y).x), 1.0 / MAX_WIDENING) : 1.0;
}
