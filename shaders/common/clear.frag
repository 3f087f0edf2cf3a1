// One value everywhere.
uniform vec4 value;
out vec4 color;

void main() { color = value; }
