// One of the places at which a mesh is drawn.
#include "core/depth.glsl"

// Its offset and scale; its quaternion; its morph or fade, its exposure, and its tint or the sharpness of
// the terrain's shadow on it. In a batch, the first has only the index of those three among the uniforms.
attribute vec4 a_place;
#ifdef BATCHED
uniform vec4 u_instances[96];
#define PLACE u_instances[int(a_place.x)]
#define QUATERNION u_instances[int(a_place.x) + 1]
#define STATE u_instances[int(a_place.x) + 2]
#else
attribute vec4 a_rotation;
attribute vec4 a_state;
#define PLACE a_place
#define QUATERNION a_rotation
#define STATE a_state
#endif

uniform mat4 u_clip_from_offset;
// From this picture's eye to the one that the placements count from.
uniform vec3 u_shift;

vec3 rotated(vec3 v) {
    return v + 2.0 * cross(QUATERNION.xyz, cross(QUATERNION.xyz, v) + QUATERNION.w * v);
}

// From the eye.
vec3 placed(vec3 position) {
    return rotated(position) * PLACE.w + PLACE.xyz + u_shift;
}
