// The driver's cosine and sine, and then our own, of evenly spaced angles. See checks/driver.py.
#include "common/math.glsl"

uniform vec2 angles;  // the first, and the step between pixels
out vec4 values;

void main() {
    float angle = angles.x + angles.y * floor(gl_FragCoord.x);
    values = vec4(cos(angle), sin(angle), cos_sin(angle));
}
