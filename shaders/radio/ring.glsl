// The radio ring of Gralla, Lupsasca and Marrone (2020): optically thin gas in the equator. Each crossing adds
// g^3 J(r) to the intensity. The light is the Stokes parameters (I, Q, U), and it hides nothing behind it.
#include "radio/polarization.glsl"
#include "trace/view.glsl"

uniform vec3 shape;   // gamma, mu and sigma of the profile J
uniform vec3 gains;   // of the direct image and of the two photon rings

// Johnson's SU distribution, which rises steeply to a peak and has a long tail outward.
float emission(float r) {
    float x = (r - shape.y) / shape.z, root = sqrt(1.0 + x * x), y = shape.x + sign(x) * log(abs(x) + root);
    return exp(-0.5 * y * y) / (shape.z * root);
}

// A direction at the camera that is up the picture at a pixel.
vec3 up_at(vec2 pixel) {
    return projects_as(lens, FISHEYE) ? normalize(look_at(lens, pixel - vec2(0.0, 0.5)) - look_at(lens, pixel + vec2(0.0, 0.5))) : lens.axes[1];
}

// This takes the place of that in shade/disk/disk_light.glsl.
vec4 disk_light(vec4 hit, float u, float du, vec2 dx, vec2 dy, int image, vec2 pixel) {
    du += 1e-9;
    float covered = disk_coverage(disk, u, du), g = abs(hit.z);
    float gain = image == 1 ? gains.x : image == 2 ? gains.y : gains.z;
    vec3 stokes = vec3(1.0, 0.0, 0.0);
#ifdef POLARIZED
    vec2 turn = polarization(camera, disk, look_at(lens, pixel), up_at(pixel), hit);
    stokes.yz = times(turn, turn);  // Q + iU goes as exp(2i angle).
#endif
    float intensity = min(gain * g * g * g * emission(1.0 / covered_middle(disk, u, du)), 1e4);
    return g > 0.0 && covered > 0.0 ? vec4(covered * intensity * stokes, 0.0) : vec4(0.0);
}
