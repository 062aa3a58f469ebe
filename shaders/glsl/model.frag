#include "air.glsl"

uniform sampler2D u_texture;
uniform vec3 u_colour;
// What the terrain leaves of the sun and of the dome, where the model stands.
uniform vec2 u_exposure;

varying vec3 v_offset;
varying vec3 v_normal;
varying vec2 v_uv;

void main() {
    vec4 texel = texture2D(u_texture, v_uv);
    if (texel.a < 0.5) discard;
    // Both sides are drawn: many models are open, or wound either way.
    vec3 normal = normalize(v_normal) * (gl_FrontFacing ? 1.0 : -1.0);
    vec3 light = to_linear(texel.rgb) * u_colour * irradiance(normal, u_exposure.x, u_exposure.y);
    o_colour = vec4(to_screen(through_haze(light, v_offset)), 1.0);
}
