// The small images that bloom is made in hold the root of their light, which leaves faint glows enough steps.
#include "core/colour.glsl"

uniform sampler2D u_image;

varying vec2 v_uv;

vec3 light_in(sampler2D image, vec2 uv) {
    vec3 root = texture2D(image, uv).rgb;
    return root * root;
}

void write_root(vec3 light, float alpha) {
    o_colour = vec4(sqrt(light) + (dither() - 0.5) / 255.0, alpha);
}
