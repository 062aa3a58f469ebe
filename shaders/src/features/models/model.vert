#include "features/models/varyings.glsl"
#ifdef LOD_FADE
#include "core/instance_tint.glsl"
#endif
#include "core/instance.glsl"

// Both ends of the morph: a position and a packed normal, then a UV, a packed colour and a packed second UV.
attribute vec4 a_fine;
attribute vec4 a_fine_shading;
attribute vec4 a_coarse;
attribute vec4 a_coarse_shading;
// The gradients of U and V, packed, and the length of the longer.
attribute vec3 a_tangents;

// Repeats for each unit of U and V, and for each metre of a projection.
uniform vec3 u_tiling;
// The scale and the bias.
uniform vec2 u_displacement;
// Its product with an offset is how far that rises over a ray of the sun.
uniform vec3 u_over_sunbeam;

#ifdef STRETCHED
uniform vec3 u_stretch;
#else
const vec3 u_stretch = vec3(1.0);
#endif

// Three bytes in a whole number. Scaling by powers of two is exact.
vec3 unpack(float bytes) {
    vec3 high = floor(bytes * vec3(1.0, 0.00390625, 0.0000152587890625));
    return high - 256.0 * vec3(high.yz, 0.0);
}

vec3 direction(float bytes) {
    return unpack(bytes) / 127.0 - 1.0;
}

#ifdef MAP_TRANSFORMS
// Two numbers of twelve bits in a whole number.
vec2 second_uv(float bits) {
    float v = floor(bits * 0.000244140625);
    return vec2(bits - v * 4096.0, v) / 4095.0;
}
#endif

void main() {
#ifdef LOD_FADE
    float morph = 1.0;
    vec3 tint = tinted(STATE.w);
    float penumbra_per_m = 0.0;
#else
    float morph = STATE.x;
    vec3 tint = vec3(1.0);
    float penumbra_per_m = STATE.w;
#endif
    vec3 position = mix(a_coarse.xyz, a_fine.xyz, morph) * u_stretch;
    vec3 normal = mix(direction(a_coarse.w), direction(a_fine.w), morph);
#ifdef STRETCHED
    normal = normalize(normal / u_stretch);
#endif
    // The edge of the terrain's shadow is a plane along the sun's rays. The fragment stage clamps this.
    float sunlit = STATE.y + dot(rotated(position), u_over_sunbeam) * PLACE.w * penumbra_per_m;
#ifdef TRIPLANAR
    v_place = position * PLACE.w * u_tiling.z;
    v_along_u = vec4(rotated(vec3(1.0, 0.0, 0.0)), sunlit);
    v_along_v = vec4(rotated(vec3(0.0, 1.0, 0.0)), STATE.z);
#else
    vec2 steepness = u_tiling.xy * a_tangents.z / PLACE.w;
    v_place = vec3(mix(a_coarse_shading.xy, a_fine_shading.xy, morph) * u_tiling.xy, 0.0);
    v_along_u = vec4(rotated(direction(a_tangents.x) / u_stretch) * steepness.x, sunlit);
    v_along_v = vec4(rotated(direction(a_tangents.y) / u_stretch) * steepness.y, STATE.z);
#endif
#ifdef MAP_TRANSFORMS
    v_second_uv = mix(second_uv(a_coarse_shading.w), second_uv(a_fine_shading.w), morph);
#endif
#ifdef DISPLACED
    // Such a mesh does not morph, and has its height and the width of a repeat in the other end's place.
    position += normalize(normal) * (a_coarse.x * u_displacement.x + u_displacement.y) * a_coarse.y;
#endif
    v_offset = placed(position);
    v_normal = rotated(normal);
    v_tint = vec4(pow(mix(unpack(a_coarse_shading.z), unpack(a_fine_shading.z), morph) / 255.0, vec3(2.2)) * tint, STATE.x);
    gl_Position = projected(u_clip_from_offset, v_offset);
}
