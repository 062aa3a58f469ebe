#include "core/depth.glsl"

attribute vec3 a_offset;
attribute vec4 a_colour;

uniform mat4 u_clip_from_offset;

varying vec4 v_colour;

void main() {
    v_colour = a_colour;
    gl_Position = projected(u_clip_from_offset, a_offset);
    // Guides may reach past the far plane.
    gl_Position.z = min(gl_Position.z, gl_Position.w * 0.99999);
}
