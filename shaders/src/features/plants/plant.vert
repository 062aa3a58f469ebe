// As in `plant::Vertex`: the position and the exposure; the normal and the flex; the UV, phase and leafiness.
attribute vec4 a_point;
attribute vec4 a_facing;
attribute vec4 a_shading;
#include "core/instance.glsl"
#include "features/plants/sway.glsl"

void main() {
    float rise = a_point.y / u_extent.y;
    // Each branch swings in an ellipse of its own, and its leaves flutter.
    vec3 swing = sin(u_wind.z * vec3(97.0, 131.0, 113.0) + a_shading.z + PLACE.w * 70.0) + 0.3
        * sin(u_wind.z * 307.0 + a_point.zxy * 5.0);
    swing *= a_facing.w * length(u_wind.xy) * min(u_extent.z, u_extent.y * 0.03) * 0.3;
    v_offset = placed(a_point.xyz + swing) + sway(rise, STATE.w, PLACE.w) * PLACE.w;
    v_normal = rotated(a_facing.xyz);
    v_shading = vec4(a_shading.xy, a_point.w, a_shading.w);
    v_state = vec4(STATE.xyz, rise);
    v_tint = tinted(STATE.w * (a_shading.w > 0.0 ? 1.0 : 0.4));
    gl_Position = projected(u_clip_from_offset, over_floor(v_offset));
}
