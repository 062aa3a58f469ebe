#include "core/depth.glsl"

// From the eye to the light, and the number of the quad's corner. Then the light's hue and its brightness.
attribute vec4 a_light;
attribute vec4 a_colour;

uniform mat4 u_clip_from_offset;
// The width of a pixel, one metre from the eye.
uniform float u_glow_pixel_m;

varying vec3 v_offset;
varying vec2 v_corner;
varying vec4 v_colour;

const float FLAME_RADIUS_M = 0.11;

void main() {
    v_corner = vec2(mod(a_light.w, 2.0), floor(a_light.w / 2.0)) * 2.0 - 1.0;
    // It stays a few pixels wide, so that it does not flicker as the camera moves, and dims in the place of shrinking.
    float radius_m = max(FLAME_RADIUS_M, 3.5 * u_glow_pixel_m * length(a_light.xyz));
    v_colour = vec4(a_colour.rgb, a_colour.a * pow(FLAME_RADIUS_M / radius_m, 0.3));
    vec3 right = normalize(cross(a_light.xyz, vec3(0.0001, 1.0, 0.0)));
    v_offset = a_light.xyz + (right * v_corner.x + normalize(cross(right, a_light.xyz)) * v_corner.y) * radius_m;
    gl_Position = projected(u_clip_from_offset, v_offset);
}
