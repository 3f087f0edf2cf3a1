// One sample's share of a supersampled picture, to be added by blending.
uniform sampler2D light;
uniform float share;
out vec4 color;

void main() { color = share * texelFetch(light, ivec2(gl_FragCoord.xy), 0); }
