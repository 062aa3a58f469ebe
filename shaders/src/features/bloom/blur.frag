// One step down or up a pyramid of ever smaller images (Bjørge 2015).
#include "features/bloom/image.glsl"

// How far from its middle each of the four reads is.
uniform vec2 u_spread;
// One for the first step, which keeps only what the tone curve has pressed against white.
uniform float u_is_first;
// How much of the target this replaces.
uniform float u_share;

vec3 light_beside(vec2 corner) {
    vec3 light = light_in(u_image, v_uv + corner * u_spread);
    float brightest = max(light.r, max(light.g, light.b));
    return light * mix(1.0, smoothstep(0.6, 1.0, brightest), u_is_first);
}

void main() {
    vec3 sum = light_beside(vec2(1.0)) + light_beside(vec2(-1.0)) + light_beside(vec2(1.0, -1.0)) + light_beside(vec2(-1.0, 1.0));
    write_root(sum * 0.25, u_share);
}
