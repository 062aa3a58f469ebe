#include "core/depth.glsl"
#include "core/patch_options.glsl"

// Detail passes and water lie on the ground, and are drawn by other programs.
invariant gl_Position;

// The place in the patch, the height, and the height that the coarser level has there.
attribute vec4 a_vertex;

uniform mat4 u_clip_from_offset;
// All that differs from patch to patch is in one array, which takes one GL call to set.
uniform vec4 u_patch[3];
// From the eye to the patch's corner at height zero, and the patch's size or the planet's radius.
#define PLACE u_patch[0]
// The patch's corner in its tile, and in the tile's parent.
#define CORNERS u_patch[1]
// The patch's share of the tile's side, how far it has morphed to its own heights, and a height
// that vertices are raised to.
#define SHAPE u_patch[2]

varying vec3 v_offset;
varying vec4 v_uv;
varying float v_height;

#ifdef PLANETS
#ifdef VERTEX_SCATTERING
#include "features/planets/scattering.glsl"

uniform vec3 u_to_sun;
#endif

// The patch on its cube, scaled so that its corner is of unit length: that corner, then the way of its
// columns and of its rows. Last are the linear and square terms of the warp along each, and beside the
// corner is the cubic one.
uniform vec4 u_cube[4];

// How much the unit vector up differs from that at the corner. No two large numbers are subtracted.
vec3 curve(vec2 place) {
    vec2 along = place * (u_cube[3].xy + place * (u_cube[3].zw + place * u_cube[0].w));
    vec3 moved = u_cube[1].xyz * along.x + u_cube[2].xyz * along.y;
    float growth = dot(2.0 * u_cube[0].xyz + moved, moved);
    float reach = sqrt(1.0 + growth);
    return (moved - u_cube[0].xyz * growth / (1.0 + reach)) / reach;
}
#endif

#ifdef SWELL
#include "features/sea/heave.glsl"
#endif

#ifdef GPU_HEIGHTS
#include "editor/heights.glsl"

// From the ground under the eye to the patch's corner, at height zero. Then the width of a cell.
uniform vec4 u_sampling;

// The normal, and the ribs.
varying vec4 v_relief;

// The ground from the patch's corner, and its height. It leaves `ribs` set.
vec4 generated(vec2 place) {
    vec3 turned = curve(place);
    float height = height_at(u_sampling.xyz + turned * PLACE.w, u_cube[0].xyz + turned, u_sampling.w);
    return vec4(turned * PLACE.w + (u_cube[0].xyz + turned) * height, height);
}
#endif

void main() {
    float height = mix(a_vertex.w, a_vertex.z, SHAPE.y);
#ifdef GPU_HEIGHTS
    vec3 across = generated(a_vertex.xy + vec2(0.015625, 0.0)).xyz;
    vec3 down = generated(a_vertex.xy + vec2(0.0, 0.015625)).xyz;
    vec4 ground = generated(a_vertex.xy);
    v_relief = vec4(normalize(cross((down - ground.xyz) / u_sampling.w, (across - ground.xyz) / u_sampling.w)), ribs);
    // The mesh has only its skirts, in cells.
    height = height * u_sampling.w + ground.w;
#endif
    v_height = height;
#ifdef PLANETS
    vec3 turned = curve(a_vertex.xy);
    v_offset = PLACE.xyz + turned * PLACE.w + (u_cube[0].xyz + turned) * max(height, SHAPE.z);
#ifdef VERTEX_SCATTERING
    vec3 way = v_offset * u_planet.w;
    scatter(normalize(way), length(way), u_to_sun, v_clear, v_scattered);
#endif
#else
    v_offset = PLACE.xyz + vec3(a_vertex.x * PLACE.w, max(height, SHAPE.z), a_vertex.y * PLACE.w);
#endif
#ifdef SWELL
    // Neighbours share the height that has not been morphed.
    v_offset.y += heave_m(v_offset) * shoaled(SHAPE.z - a_vertex.z);
#endif
    v_uv = CORNERS + a_vertex.xyxy * vec4(1.0, 1.0, 0.5, 0.5) * SHAPE.x;
    gl_Position = projected(u_clip_from_offset, v_offset);
#ifdef READ_HEIGHTS
    // Each vertex is at the middle of a pixel. The last row and column fall outside.
    gl_Position = vec4(a_vertex.xy * 2.0 - 1.0 + 0.03124, 0.0, 1.0);
#endif
}
