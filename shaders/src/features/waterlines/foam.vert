#include "core/depth.glsl"
#include "features/sea/heave.glsl"

attribute vec3 a_offset;
// From 0 at the model to 1 at the outer edge. Then how much of the swell reaches it.
attribute vec2 a_band;

uniform mat4 u_clip_from_offset;

varying vec3 v_offset;
varying float v_outward;

void main() {
    v_outward = a_band.x;
    v_offset = a_offset;
    v_offset.y += heave_m(a_offset) * a_band.y;
    // The water has other triangles, and would hide parts of the band if that were not drawn a little nearer.
    gl_Position = projected(u_clip_from_offset, v_offset * (1.0 - min(0.05 + 0.25 * u_swell.w, 0.5) / (0.6 + abs(v_offset.y))));
}
