#ifdef DISTANT
// The soft edge of a shadow would be under a pixel wide.
#undef SOFT_SHADOWS
#endif
#include "core/surface.glsl"

uniform sampler2D u_zone0;
uniform sampler2D u_zone1;
uniform sampler2D u_zone2;
#ifdef EIGHT_SAMPLERS
#define u_zone3 u_noise
#else
uniform sampler2D u_zone3;
#endif
uniform sampler2D u_cliff;
// For the four zones and the cliff: two colours, each with the repeats per metre of one of the two scales.
// A pattern goes from the dark colour to the light one. An image has its mean colour and its tint there.
uniform vec4 u_dark[5];
uniform vec4 u_light[5];
// What each of those five textures is.
uniform vec4 u_zone_kinds;
uniform float u_cliff_kind;

// Lays all the surfaces at a place of a projection plane. `plane_normal` is in that projection plane's axes, as `bump`
// will be.
void splat_ground(vec3 position, vec3 plane_normal, Terrain terrain) {
    const vec3 X = vec3(1.0, 0.0, 0.0);
    const vec3 UP = vec3(0.0, -1.0, 0.0);
    const vec3 Z = vec3(0.0, 0.0, 1.0);
    albedo = bump = vec3(0.0);
    Splat splat = splat_at(position, terrain);
    vec4 middle = splat.middle;
    vec4 fine = splat.fine;
    vec4 grit = splat.grit;
    float cliff = splat.cliff;

    slide_with(splat);
    add_surface(u_zone0, u_dark[0], u_light[0], u_zone_kinds.x, position, X, Z, splat.tone, splat.zones.x);
    add_surface(u_zone1, u_dark[1], u_light[1], u_zone_kinds.y, position, X, Z, splat.tone, splat.zones.y);
    add_surface(u_zone2, u_dark[2], u_light[2], u_zone_kinds.z, position, X, Z, splat.tone, splat.zones.z);
    add_surface(u_zone3, u_dark[3], u_light[3], u_zone_kinds.w, position, X, Z, splat.tone, splat.zones.w);

    // Triplanar, favouring the sides: a cliff is never level.
    vec3 facing = plane_normal * plane_normal * vec3(1.0, 0.4, 1.0);
    facing *= facing;
    facing *= cliff / (facing.x + facing.y + facing.z);
    // A material is never mirrored, as `projection_plane` has it.
    vec3 side = u_cliff_kind != MATERIAL ? vec3(1.0) : sign(plane_normal) * vec3(-1.0, 1.0, 1.0);
    add_surface(u_cliff, u_dark[4], u_light[4], u_cliff_kind, position, Z * side.x, UP, splat.tone, facing.x);
    add_surface(u_cliff, u_dark[4], u_light[4], u_cliff_kind, position, X, Z, splat.tone, facing.y);
    add_surface(u_cliff, u_dark[4], u_light[4], u_cliff_kind, position, X * side.z, UP, splat.tone, facing.z);

    #hook ground_albedo(albedo, bump, position, terrain, splat);
    albedo *= splat.wet;
    bump -= vec3(middle.yz * ROTATION * 0.06 * cliff + fine.yz * (0.06 + 0.3 * cliff) + grit.yz * 0.5 * cliff, 0.0).xzy;
}

// Adds the ground as the projection plane along `axis` has it.
void add_plane(vec3 axis, float weight, Terrain terrain, inout vec3 colour, inout vec3 lean) {
    mat3 axes = plane_axes(axis);
    splat_ground(plane_position(axis, u_plane_eye, 1.0), terrain.normal * axes, terrain);
    colour += albedo * weight;
    lean += axes * bump * weight;
}

void main() {
    Terrain terrain = read_tile();
#ifndef SUBMERGED
    terrain.sunlit *= shadow_factor(v_offset, terrain.normal);
#endif
    vec3 colour = vec3(0.0);
    vec3 lean = vec3(0.0);
#ifdef CUBE_EDGE
    vec3 axis = u_axis;
    vec3 weights = plane_weights();
    // Leaving this loop early would have Direct3D read only level 0 in it.
    for (int plane = 0; plane < 3; plane++) {
        add_plane(axis, dot(weights, axis), terrain, colour, lean);
        axis = axis.yzx;
    }
#else
    add_plane(u_axis, 1.0, terrain, colour, lean);
#endif
#ifndef SUBMERGED
    #hook ground_surface(colour, lean, terrain);
#endif
    write_colour(lit_ground(colour, lean, terrain), 1.0);
    discard_other_faces();
}
