#include "air.glsl"
#include "noise.glsl"

// The noise value where cloud begins, and the width of its edge.
uniform vec2 u_clouds;

const float CLOUD_BASE_M = 1300.0;

float cloud_mass(vec2 position_m) {
    vec4 banks = noise(position_m, 1.0);
    return banks.x + 0.27 * noise(TURN * position_m, 1.0).x - u_clouds.x;
}

// The dome with its clouds. `behind` is light that they hide too.
vec3 sky(vec3 direction, vec3 behind) {
    vec3 clear = dome(direction);
    // The added height curves the layer down to meet the horizon.
    vec2 position_m = direction.xz * CLOUD_BASE_M * 2.0 / (max(direction.y, 0.0) + 0.16);
    float mass = cloud_mass(position_m);
    // Less cloud a step towards the sun and the zenith means that this side is lit.
    float sunward_mass = cloud_mass(position_m * 0.975 + u_to_sun.xz * 170.0);
    float lit = clamp(0.6 + (mass - sunward_mass) * 2.2 - mass * 0.75, 0.0, 1.0);
    float silver = pow(max(dot(direction, u_to_sun), 0.0), 8.0) * exp(-max(mass, 0.0) * 5.0);
    vec3 cloud = u_ambient * 0.8 + clear * 0.15 + u_sunlight * (0.09 + 0.45 * lit * lit + silver);
    float opacity = smoothstep(0.0, u_clouds.y, mass) * smoothstep(0.03, 0.2, direction.y);
    return mix(clear + behind, cloud, opacity);
}
