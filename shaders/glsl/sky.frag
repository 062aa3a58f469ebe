#include "clouds.glsl"

varying vec3 v_direction;

void main() {
    vec3 direction = normalize(v_direction);
    // A chord, since the cosine of so small an angle is lost in mediump.
    float from_sun = distance(direction, u_to_sun);
    float disc = (1.0 - smoothstep(0.008, 0.011, from_sun)) * 30.0 + exp(-from_sun * 60.0) * 1.5;
    o_colour = vec4(to_screen(sky(direction, u_sunlight * disc * smoothstep(-0.002, 0.002, direction.y))), 1.0);
}
