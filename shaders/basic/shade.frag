// The second pass of the basic picture: upscales the transfer texture, and lays the disk and the body over the sky.
#include "basic/upscale.glsl"
#include "shade/shadow_edge.glsl"
#ifdef FALSE_COLOR
#include "basic/false_color.glsl"
#else
#include "basic/light.glsl"
#endif

uniform sampler2D sky_rays;    // These three are the layers of the transfer texture.
uniform sampler2D first_hits;
uniform sampler2D second_hits;
uniform float second_spacing;  // between the rays of `second_hits`
uniform sampler2D body;        // from basic/body.frag

out vec4 color;

// Both have premultiplied alpha.
vec4 over(vec4 front, vec4 back) { return front + (1.0 - front.a) * back; }

// The body, if it is seen here behind just that many crossings of the equator.
vec4 body_behind(float crossings) {
#ifdef BODY
    vec4 texel = texelFetch(body, ivec2(gl_FragCoord.xy), 0);
    if (floor(texel.a) == crossings) return vec4(texel.rgb, 2.0 * fract(texel.a));
#endif
    return vec4(0.0);
}

void main() {
    float escaped = escaped_share(1.0);  // The shadow's edge is known in closed form, so it is sharp.
    vec4 first = vec4(0.0), second = vec4(0.0);
#ifdef DISK
    float du;
    vec4 hit = upscaled_hit(first_hits, spacing, du);
    first = disk_color(hit, du, 1);
#ifdef FLAT
    if (behind_ball(camera, hit)) first *= escaped;
#else
    hit = upscaled_hit(second_hits, second_spacing, du);
    second = disk_color(hit, du, 2);
#endif
#endif
    color = vec4(sky_color(nearest_rays(sky_rays, spacing), escaped), 1.0);
    color = over(body_behind(0.0), over(first, over(body_behind(1.0), over(second, over(body_behind(2.0), color)))));
}
