// The surface of a model, at a point that `model.vert` has placed.
#include "paint.glsl"
#include "placed.glsl"

// Both sides are drawn: many models are open, or wound either way.
vec3 surface_normal() {
    return normalize(v_normal) * (gl_FrontFacing ? 1.0 : -1.0);
}

mat3 model_axes() {
    return mat3(v_along_u.xyz, v_along_v.xyz, cross(v_along_u.xyz, v_along_v.xyz));
}

// The colour map, with no regard to relief. It discards what is cut out.
vec4 flat_paint() {
    vec2 uv = v_place.xy;
#ifdef PROJECTED
    vec3 facing = v_normal * model_axes();
    uv = (v_place * chart_facing(heaviest(abs(facing)), facing)).xy;
#endif
    vec4 paint = texture2D(u_paint, uv);
    if (paint.a < u_colour.a) discard;
    return paint;
}
