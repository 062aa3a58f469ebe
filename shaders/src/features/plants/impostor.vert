#define IMPOSTOR
#include "core/depth.glsl"
#include "features/plants/sway.glsl"

// As in `ScatterInstance`: the root and the size; then the shares across the scatter cell, the heading and the
// tint. Two is added to the shares at the quad's far corners.
attribute vec4 a_root;
attribute vec4 a_shading;

uniform mat4 u_clip_from_offset;
// To the eye that the picture was planned for, and from this picture's eye to that one.
uniform mat4 u_offset_from_cell;
uniform vec3 u_shift;
// Where the scatter cell's corner is in its light map, and its size there. Then how far it has grown.
uniform vec4 u_cell;
// The distances where meshes have given way and where the last impostor has, and the curve of a planet.
uniform vec3 u_reach;
// The way to the sun where it is the viewer, or else zero.
uniform vec3 u_viewer;

vec3 from_cell(vec3 way) {
    return (u_offset_from_cell * vec4(way, 0.0)).xyz;
}

void main() {
    vec2 corner = step(1.5, a_shading.xy);
    vec3 root = (u_offset_from_cell * vec4(a_root.xyz, 1.0)).xyz;
    float range = length(root);
    float fade = clamp((range / u_reach.x - 0.8) * 5.0, 0.0, 1.0);
    // Each shrinks into the tint of the ground at a distance of its own, so the forest has no edge.
    float last = u_reach.y * (0.55 + 0.45 * fract(a_root.w * 7919.0 + a_shading.z * 37.0));
    float size = a_root.w * u_cell.w * clamp((1.0 - range / last) * 5.0, 0.0, 1.0) * step(0.001, fade);

    vec3 up = normalize(from_cell(a_root.xyz * u_reach.z + vec3(0.0, 1.0, 0.0)));
    vec3 middle = root + u_shift + up * u_extent.y * size * 0.5;
    vec3 toward = u_viewer == vec3(0.0) ? normalize(-middle) : u_viewer;
    vec3 across = normalize(cross(up, toward));
    vec3 level = cross(across, up);
    // From below it stays upright.
    float lift = asin(clamp(dot(toward, up), 0.0, 1.0));
    v_normal = level * cos(lift) + up * sin(lift);
    // The atlas frames its views in the same way.
    vec2 span = vec2(2.0 * u_extent.x, length(u_extent.yx * vec2(cos(lift), 2.0 * sin(lift)))) * size * 1.12;
    v_across = vec4(across, span.y);
    v_offset = middle + across * span.x * (corner.x - 0.5) + cross(v_normal, across) * span.y * (corner.y - 0.5);
    v_offset += sway(1.0, a_shading.w, a_root.w) * size * corner.y * corner.y * 0.7;

    float bearing = atan(dot(level, from_cell(vec3(1.0, 0.0, 0.0))), dot(level, from_cell(vec3(0.0, 0.0, 1.0))));
    v_shading = vec4(corner, mod((bearing - a_shading.z) * 1.27324, 8.0), min(lift * 2.29183, 2.999));
    v_state = vec4(-fade, u_cell.xy + (a_shading.xy - 2.0 * corner) * u_cell.z, mix(corner.y, 0.7, sin(lift)));
    v_tint = tinted(a_shading.w);
    // Nearer by its radius, so that the slope under it does not cut it.
    float pull = min(u_extent.x, u_extent.y) * size * (u_viewer == vec3(0.0) ? 0.6 : 0.0);
    v_offset -= normalize(v_offset) * pull;
    gl_Position = projected(u_clip_from_offset, over_floor(v_offset));
}
