// From a place in the picture to a look.

struct Lens {
    mat3 axes;    // right, up and forward, on the observer's (e_r, e_theta, e_phi)
    vec2 center;  // of the picture, in pixels from the top left corner of the tile being drawn
    float scale;  // film units per pixel
};

vec3 look_at(Lens lens, vec2 pixel) {
    vec2 film = (pixel - lens.center) * vec2(lens.scale, -lens.scale);
    return lens.axes * normalize(vec3(film, 1.0));
}

// In steradians, at the camera.
float pixel_solid_angle(Lens lens, vec2 pixel) {
    vec2 film = (pixel - lens.center) * lens.scale;
    float cosine = inversesqrt(1.0 + dot(film, film));
    return lens.scale * lens.scale * cosine * cosine * cosine;
}
