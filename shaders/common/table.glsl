// Linear interpolation in a table that is one row of 32-bit floats, which not every GPU can filter.
// `place` counts entries from 0, and beyond either end the table keeps its last value.
// With NEAREST_ENTRIES it reads one entry, which will do where many samples are summed.
vec4 table_at(sampler2D table, float place) {
    place = clamp(place, 0.0, float(textureSize(table, 0).x) - 1.001);
#ifdef NEAREST_ENTRIES
    return texelFetch(table, ivec2(place + 0.5, 0), 0);
#else
    int entry = int(place);
    return mix(texelFetch(table, ivec2(entry, 0), 0), texelFetch(table, ivec2(entry + 1, 0), 0), place - float(entry));
#endif
}
