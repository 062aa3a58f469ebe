// A model's material, at a point that `model.vert` has placed.
#include "colour.glsl"

// Its colours are multiplied by its alpha.
uniform sampler2D u_texture;
// The colour, and the alpha under which there is no surface.
uniform vec4 u_colour;

varying vec3 v_offset;
varying vec3 v_normal;
varying vec3 v_tint;
varying vec4 v_uv_exposure;

// Discards what is cut out.
vec3 surface_albedo() {
    vec4 texel = texture2D(u_texture, v_uv_exposure.xy);
    if (texel.a < u_colour.a) discard;
    return to_linear(texel.rgb / max(texel.a, 0.004)) * u_colour.rgb * v_tint;
}

// Both sides are drawn: many models are open, or wound either way.
vec3 surface_normal() {
    return normalize(v_normal) * (gl_FrontFacing ? 1.0 : -1.0);
}
