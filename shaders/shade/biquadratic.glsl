// For vertex shaders: the polynomial through a square's 3x3 rays, in the form that shade/upscale.glsl takes.
#include "common/bounds.glsl"

void parabola(float size, vec4 before, vec4 at, vec4 after, out vec4 c0, out vec4 c1, out vec4 c2) {
    c0 = at;
    c1 = (after - before) / size;
    c2 = ((after - at) + (before - at)) * (2.0 / (size * size));
}

// `terms` gets the coefficient of x^i y^j at [3j + i], with x and y in pixels from the square's middle.
void fit_biquadratic(float size, vec4 rays[9], out vec4 terms[9]) {
    vec4 rows[9];
    EACH(j, 3) parabola(size, rays[3 * j], rays[3 * j + 1], rays[3 * j + 2], rows[3 * j], rows[3 * j + 1], rows[3 * j + 2]);
    EACH(i, 3) parabola(size, rows[i], rows[3 + i], rows[6 + i], terms[i], terms[3 + i], terms[6 + i]);
}
