#include "features/sea/swell.glsl"

// The eye's X and Z, wrapped, the time as a share of its loop, and the height of the crests.
uniform vec4 u_swell;

// How far the swell lifts the point of the mean surface at `offset` from the eye. It fades out where the triangles get too large
// for it, and keeps under the eye of a swimmer.
float heave_m(vec3 offset) {
    float distance_m = length(offset);
    float height_m = min(u_swell.w, 0.6 * abs(offset.y) + 0.05 * distance_m) * (1.0 - smoothstep(120.0, 220.0, distance_m));
    return swell_at(u_swell.xy + offset.xz, u_swell.z).x * height_m;
}
