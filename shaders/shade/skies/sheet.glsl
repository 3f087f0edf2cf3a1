// A picture, of which the texture may hold only the part that is being painted.
uniform sampler2D picture;  // premultiplied
uniform vec4 window;        // that part's corner and size, as shares of the whole

vec4 sheet(vec2 at) { return textureLod(picture, (at - window.xy) / window.zw, 0.0); }
