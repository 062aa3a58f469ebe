#include "depth.glsl"
#include "placed.glsl"

// Both ends of the morph: a position and a packed normal, then a UV and a packed colour.
attribute vec4 a_fine;
attribute vec3 a_fine_look;
attribute vec4 a_coarse;
attribute vec3 a_coarse_look;
// The gradients of U and V, packed, and the length of the longer.
attribute vec3 a_tangents;
// For each placement: its offset and scale; its quaternion; its morph and its exposure.
attribute vec4 a_place;
attribute vec4 a_turn;
attribute vec4 a_state;

uniform mat4 u_clip_from_offset;
// From this picture's eye to the one that the placements count from.
uniform vec3 u_shift;
// Repeats for each unit of U and V, and for each metre of a projection.
uniform vec3 u_tiling;
// The scale and the bias.
uniform vec2 u_displacement;

// Three bytes in a whole number. Scaling by powers of two is exact.
vec3 unpack(float bytes) {
    vec3 high = floor(bytes * vec3(1.0, 0.00390625, 0.0000152587890625));
    return high - 256.0 * vec3(high.yz, 0.0);
}

vec3 turned(vec3 v) {
    return v + 2.0 * cross(a_turn.xyz, cross(a_turn.xyz, v) + a_turn.w * v);
}

vec3 direction(float bytes) {
    return unpack(bytes) / 127.0 - 1.0;
}

void main() {
    float morph = a_state.x;
    vec3 position = mix(a_coarse.xyz, a_fine.xyz, morph);
    vec3 normal = mix(direction(a_coarse.w), direction(a_fine.w), morph);
#ifdef PROJECTED
    v_place = position * a_place.w * u_tiling.z;
    v_along_u = vec4(turned(vec3(1.0, 0.0, 0.0)), a_state.y);
    v_along_v = vec4(turned(vec3(0.0, 1.0, 0.0)), a_state.z);
#else
    vec2 steepness = u_tiling.xy * a_tangents.z / a_place.w;
    v_place = vec3(mix(a_coarse_look.xy, a_fine_look.xy, morph) * u_tiling.xy, 0.0);
    v_along_u = vec4(turned(direction(a_tangents.x)) * steepness.x, a_state.y);
    v_along_v = vec4(turned(direction(a_tangents.y)) * steepness.y, a_state.z);
#endif
#ifdef DISPLACED
    // Such a mesh does not morph, and has its height and the width of a repeat in the other end's place.
    position += normalize(normal) * (a_coarse.x * u_displacement.x + u_displacement.y) * a_coarse.y;
#endif
    v_offset = turned(position) * a_place.w + a_place.xyz + u_shift;
    v_normal = turned(normal);
    v_tint = pow(mix(unpack(a_coarse_look.z), unpack(a_fine_look.z), morph) / 255.0, vec3(2.2));
    gl_Position = projected(u_clip_from_offset, v_offset);
}
