// Where textures lie. A flat world has one projection plane. A planet has one along each of its axes, and they
// blend in a narrow band at the cube's edges.
#include "core/tile.glsl"

#ifdef PLANETS
// In the planet's axes, wrapped.
uniform vec3 u_plane_eye;

// X and Z of the projection plane along `axis`, and up.
mat3 plane_axes(vec3 axis) {
    vec3 x = (vec4(axis.zxy, 0.0) * u_planet_from_offset).xyz;
    vec3 z = (vec4(axis.yzx, 0.0) * u_planet_from_offset).xyz;
    return mat3(normalize(x - up * dot(x, up)), up, normalize(z - up * dot(z, up)));
}

// The point's place on that projection plane, with its height for Y. `eye` is in units of which a metre has `scale`.
vec3 plane_position(vec3 axis, vec3 eye, float scale) {
    vec3 foot = eye + in_planet(v_offset - up * v_height) * scale;
    return vec3(dot(foot, axis.zxy), v_height * scale, dot(foot, axis.yzx));
}

vec3 plane_weights() {
    vec3 facing = abs(in_planet(up));
    vec3 weights = max(facing - 0.99 * max(facing.x, max(facing.y, facing.z)), 0.0);
    return weights / dot(weights, vec3(1.0));
}
#else
#define u_axis vec3(0.0, 1.0, 0.0)
#define u_plane_eye u_eye

mat3 plane_axes(vec3 axis) {
    return mat3(1.0);
}

vec3 plane_position(vec3 axis, vec3 eye, float scale) {
    return eye + v_offset * scale;
}
#endif
