// A share of a picture, texel for texel, to be blended with what is already drawn.
uniform sampler2D light;
uniform float share;
out vec4 color;

void main() { color = share * texelFetch(light, ivec2(gl_FragCoord.xy), 0); }
