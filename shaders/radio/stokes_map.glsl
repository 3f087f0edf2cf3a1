// The picture's Stokes parameters (I, Q, U), after the beam. They may be kept on a grid far coarser than the pixels.
uniform sampler2D stokes_map;
uniform vec4 map_placing;  // A pixel lies at xy + zw * pixel in the texture, whose sides run from 0 to 1.
uniform float gain;        // With it, 1 is the top of the color map.

vec3 stokes_at(vec2 pixel) { return gain * textureLod(stokes_map, map_placing.xy + map_placing.zw * pixel, 0.0).rgb; }
