// A share of each of a picture's channels, texel for texel, to be blended with what is already drawn.
uniform sampler2D light;
uniform vec4 share;
uniform vec2 origin;  // where the picture's first texel goes
out vec4 color;

void main() { color = share * texelFetch(light, ivec2(gl_FragCoord.xy - origin), 0); }
