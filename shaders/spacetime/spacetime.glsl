// Chooses the equations of motion. Each spacetime gives trace/integrator.glsl these things:
//
//     Coordinates      the vector that is integrated. Its components [W] and [Z] are described in ray.glsl.
//     start_position   that vector at the camera
//     start_velocity   its rate at the camera
//     acceleration     its second derivative. This is the function that bends the light.
//     angle_rate       the rate of one angle that is summed along the ray
//     unit_position    the direction from the center to the ray, from the coordinates and that angle
//     unit_velocity    its rate, which only the search for a body needs
//
// A second file, whose weights are fitted, chooses the steps:
//
//     step_rate        how quickly the motion changes, which sets the length of the next step
//     step_divisor     how much all the steps of one ray are shortened
//
// With deflection off nothing is integrated: see trace/trace_flat.glsl. A wormhole needs no steps either, only
// the integral in wormhole.glsl.
#ifdef KERR
#include "spacetime/kerr.glsl"
#include "spacetime/kerr_steps.glsl"
#else
#include "spacetime/schwarzschild.glsl"
#include "spacetime/schwarzschild_steps.glsl"
#endif
