attribute vec3 a_position;
attribute vec3 a_normal;
attribute vec2 a_uv;

uniform mat4 u_clip_from_offset;
uniform mat4 u_offset_from_model;

varying vec3 v_offset;
varying vec3 v_normal;
varying vec2 v_uv;

void main() {
    v_offset = (u_offset_from_model * vec4(a_position, 1.0)).xyz;
    v_normal = normalize((u_offset_from_model * vec4(a_normal, 0.0)).xyz);
    v_uv = a_uv;
    gl_Position = u_clip_from_offset * vec4(v_offset, 1.0);
}
