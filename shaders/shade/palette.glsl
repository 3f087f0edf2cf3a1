// The colors that stand for a quantity in false color.
uniform sampler2D palette;
uniform vec2 palette_axis;

// How many colors along the palette a quantity lies.
float palette_place(float quantity) { return quantity * palette_axis.x + palette_axis.y; }

// Rounds a place down to that of a whole order of image, with smooth borders between the orders.
float whole_order(float place) { return round(place) - 0.5 + clamp((place - round(place)) / (fwidth(place) + 1e-6), -0.5, 0.5); }

vec3 palette_color(float place) {
    return textureLod(palette, vec2((place + 0.5) / float(textureSize(palette, 0).x), 0.5), 0.0).rgb;
}
