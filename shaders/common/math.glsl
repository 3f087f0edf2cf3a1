// Half a turn and a whole one, in radians.
const float PI = 3.14159265, TAU = 2.0 * PI;

// Gauss and Legendre's four-point rule on [-1, 1], which is exact for polynomials of up to the seventh degree.
const vec4 GAUSS_NODES = vec4(-0.86113631, -0.33998104, 0.33998104, 0.86113631);
const vec4 GAUSS_WEIGHTS = vec4(0.34785485, 0.65214515, 0.65214515, 0.34785485);

// (cos, sin) of an angle, to 3e-7 for angles of up to 1,000 radians. Use it wherever a direction is computed: GLSL
// promises nothing about its own sin and cos, and on some GPUs they are off by 6e-5, which can be many pixels.
vec2 cos_sin(float angle) {
    // Whole half turns are taken off in two parts (Cody and Waite's method). The first part of pi has so few bits that
    // its product is exact, fused or not. The clamp keeps a compiler from adding the two parts together again.
    float half_turns = floor(angle * (1.0 / PI) + 0.5);
    float r = clamp(angle - half_turns * 3.140625, -8.0, 8.0) - half_turns * 9.67653590e-4, r2 = r * r;
    // Least-squares polynomials on [-pi/2, pi/2]. Their first terms are exact, so small angles keep all their digits.
    float c = -4.99999995e-01 + r2 * (4.16666400e-02 + r2 * (-1.38883954e-03 + r2 * (2.47614984e-05 + r2 * -2.60705861e-07)));
    float s = -1.66666602e-01 + r2 * (8.33308292e-03 + r2 * (-1.98107519e-04 + r2 * 2.60816690e-06));
    return (1.0 - 4.0 * fract(0.5 * half_turns)) * vec2(1.0 + r2 * c, r + r * r2 * s);
}
