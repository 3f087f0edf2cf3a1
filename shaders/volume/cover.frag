// Copies the finest level of gpu/pyramid.py, to be blended over what lies behind it.
uniform sampler2D light;

out vec4 color;

void main() { color = texelFetch(light, ivec2(gl_FragCoord.xy), 0); }
