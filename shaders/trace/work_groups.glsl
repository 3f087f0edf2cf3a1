// The rays in a work group of the compute tracer. GLSL 4.30 takes only a literal number for a work group's size.
#define GROUP_SIZE 64
