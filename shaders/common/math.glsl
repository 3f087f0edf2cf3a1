// Half a turn and a whole one, in radians.
const float PI = 3.14159265, TAU = 2.0 * PI;
