// A raindrop or a snowflake.
#include "core/lighting.glsl"

uniform float u_particle_opacity;

varying vec3 v_offset;
varying vec3 v_shape;

void main() {
    float sunlit = set_up_lighting(v_offset);
    #hook shelter(v_offset, up, 1.0, sunlit);
    #hook lamps(v_offset, vec3(0.0), up * 0.01, 1.0);
    float cover = max(1.0 - dot(v_shape.xy, v_shape.xy), 0.0) * v_shape.z * smoothstep(0.4, 0.8, open_zenith);
    write_colour(graded(daylight_on_level(0.4 * sunlit, 1.0) * 1.3), min(cover * u_particle_opacity, 1.0));
}
