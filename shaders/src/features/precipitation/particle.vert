// Drops and flakes fill a box that repeats through the world, of which the part around the eye is drawn.
#include "core/depth.glsl"

// The particle's place in the box, from 0 to 1, and the number of the quad's corner.
attribute vec4 a_particle;

uniform mat4 u_clip_from_offset;
// How far the box has moved past the eye, as a share of its side. Then that side.
uniform vec4 u_box;
// The way that a particle goes while a frame is exposed, and its radius.
uniform vec4 u_streak;
// How far it swings, the time in radians of its loop, and the width of a pixel one metre from the eye.
uniform vec3 u_swing;

varying vec3 v_offset;
// The place on the quad, and the opacity.
varying vec3 v_shape;

void main() {
    vec2 corner = vec2(mod(a_particle.w, 2.0), floor(a_particle.w / 2.0)) * 2.0 - 1.0;
    vec3 place = fract(a_particle.xyz + u_box.xyz) - 0.5;
    vec3 middle = place * u_box.w + sin(u_swing.y * vec3(37.0, 23.0, 43.0) + a_particle.yzx * 400.0) * u_swing.x;
    float distance_m = length(middle);
    // One that is thinner than a pixel is drawn as wide as that, and fainter.
    float radius_m = max(u_streak.w, u_swing.z * distance_m);
    vec3 across = normalize(cross(middle, u_streak.xyz));
    vec3 along = u_streak.xyz + normalize(cross(across, middle)) * radius_m;
    v_offset = middle + across * radius_m * corner.x + along * corner.y;
    float fade = smoothstep(0.3, 0.9, distance_m) * (1.0 - smoothstep(0.35, 0.5, length(place)));
    v_shape = vec3(corner, sqrt(u_streak.w / radius_m) * fade);
    gl_Position = projected(u_clip_from_offset, v_offset);
}
