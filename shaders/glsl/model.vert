// Both ends of the morph: a position and a packed normal, then a UV and a packed colour.
attribute vec4 a_fine;
attribute vec3 a_fine_look;
attribute vec4 a_coarse;
attribute vec3 a_coarse_look;
// For each placement: its offset and scale; its quaternion; its morph and its exposure.
attribute vec4 a_place;
attribute vec4 a_turn;
attribute vec4 a_state;

uniform mat4 u_clip_from_offset;
// From this picture's eye to the one that the placements count from.
uniform vec3 u_shift;

varying vec3 v_offset;
varying vec3 v_normal;
varying vec3 v_tint;
varying vec4 v_uv_exposure;

// Three bytes in a whole number. Scaling by powers of two is exact.
vec3 unpack(float bytes) {
    vec3 high = floor(bytes * vec3(1.0, 0.00390625, 0.0000152587890625));
    return high - 256.0 * vec3(high.yz, 0.0);
}

vec3 turned(vec3 v) {
    return v + 2.0 * cross(a_turn.xyz, cross(a_turn.xyz, v) + a_turn.w * v);
}

void main() {
    float morph = a_state.x;
    v_offset = turned(mix(a_coarse.xyz, a_fine.xyz, morph)) * a_place.w + a_place.xyz + u_shift;
    v_normal = turned(mix(unpack(a_coarse.w), unpack(a_fine.w), morph) / 127.0 - 1.0);
    v_tint = pow(mix(unpack(a_coarse_look.z), unpack(a_fine_look.z), morph) / 255.0, vec3(2.2));
    v_uv_exposure = vec4(mix(a_coarse_look.xy, a_fine_look.xy, morph), a_state.yz);
    gl_Position = u_clip_from_offset * vec4(v_offset, 1.0);
}
