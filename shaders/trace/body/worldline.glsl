// The body's worldline, as a table against Kerr-Schild time: see gpu/trace/worldline_table.py.
//
// An event is a vec4 (t, x, y, z) in Cartesian Kerr-Schild coordinates, which are regular on the horizon and are
// ordinary ones with deflection off. Times are counted from the table's first entry.

uniform sampler2D worldline;  // a column for each time
uniform float time_step;      // from one column to the next
uniform float arrival;        // the camera's time less its radius
uniform float oldest;         // Light that left before this time is not followed.
uniform vec2 camera_turn;     // cos and sin of the camera's azimuth, since rays are traced from azimuth 0
uniform float body_radius;
uniform float outer_radius;   // A ray that leaves this sphere can meet the body no more.

// The rows of the table.
const int POSITION = 0;  // and the body's proper time
const int VELOCITY = 1;  // and the least radius at which a ray can meet the body at this time or before
const int FRAME = 2;     // Four rows hold the covectors of its rest frame. The first is for time.
const int CONDITION = 6; // log2 of the lapse, and 1 if the body exists

const float FADE_TIME = 40.0;  // The oldest light fades out over this time, so that no image ends abruptly.

// A time, as a column and a share of the way to the next one.
struct Moment {
    int column;
    float share;
};

Moment moment_at(float t) {
    float place = clamp(t / time_step, 0.0, float(textureSize(worldline, 0).x) - 1.001);
    return Moment(int(place), fract(place));
}

vec4 entry(int column, int row) { return texelFetch(worldline, ivec2(column, row), 0); }
vec4 entry_at(Moment at, int row) { return mix(entry(at.column, row), entry(at.column + 1, row), at.share); }

// The body's position and velocity, from a cubic Hermite curve.
void body_at(Moment at, out vec3 position, out vec3 velocity) {
    vec3 from = entry(at.column, POSITION).xyz, chord = entry(at.column + 1, POSITION).xyz - from;
    vec3 leaving = entry(at.column, VELOCITY).xyz, arriving = entry(at.column + 1, VELOCITY).xyz;
    float s = at.share, rest = 1.0 - s;
    position = from + s * s * (3.0 - 2.0 * s) * chord + time_step * s * rest * (rest * leaving - s * arriving);
    velocity = mix(leaving, arriving, s);
}

// An event or a displacement that was traced from azimuth 0, turned to the camera's true azimuth.
vec4 turned(vec4 traced) { return vec4(traced.x, camera_turn.x * traced.yz + camera_turn.y * vec2(-traced.z, traced.y), traced.w); }
