// A stroke of radio/strokes.vert is pale with a dark edge, so that it shows over any color. A curved one fades at its ends.
uniform int pieces;
uniform vec2 stroke;

const vec3 INK = vec3(0.7, 0.9, 1.0);

in vec4 place;
out vec4 color;

void main() {
    float from_middle = length(vec2(max(abs(place.x) - place.z, 0.0), place.y)), along = min(abs(place.x) / place.z, 1.0);
    float core = clamp(stroke.y + 0.5 - from_middle, 0.0, 1.0), edge = clamp(2.0 * stroke.y + 0.5 - from_middle, 0.0, 1.0);
    color = place.w * (pieces > 1 ? 0.8 * (1.0 - along * along) : 1.0) * vec4(core * core * INK, mix(0.9 * edge, 1.0, core));
}
