#include "features/plants/varyings.glsl"
#include "core/instance_tint.glsl"

// The wind's X and Z, where 1 is a fresh breeze, and the time in radians of its loop.
uniform vec3 u_wind;
// The radius and the height of one that is not scaled, and how far its top bends in that wind.
uniform vec3 u_extent;

// In sizes of the plant, how far its stem is bent at that share of its height. Neighbours are alike in
// their tint, and so gusts pass over them together.
vec3 sway(float rise, float tint, float size) {
    float gust = 0.6 + 0.5 * sin(u_wind.z * 41.0 + tint * 14.0) + 0.3 * sin(u_wind.z * 67.0 + size * 90.0);
    return vec3(u_wind.x, 0.0, u_wind.y) * rise * abs(rise) * gust * u_extent.z;
}

// In a reflection, how far over the eye the mirror is.
uniform float u_floor;

// What grows lower than a lake is pressed up to the plane of its mirror, where it hides nothing that the water shows.
vec3 over_floor(vec3 offset) {
    return vec3(offset.x, max(offset.y, u_floor), offset.z);
}
