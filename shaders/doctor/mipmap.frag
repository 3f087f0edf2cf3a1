// A texture's coarsest mipmap level, which is the mean of its texels. See checks/driver.py.
uniform sampler2D pattern;
out vec4 mean;

void main() { mean = textureLod(pattern, vec2(0.5), 16.0); }
