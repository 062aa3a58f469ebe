// Draws the two layers of cloud into a cloud map, which `cloud_map.glsl` reads.
#include "core/air.glsl"
#include "core/billows.glsl"

// The most steps that a ray takes through the cumulus layer.
uniform float u_cloud_steps;
const int MOST_CLOUD_STEPS = 32;

varying vec3 v_direction;

// A cloud's colour from how well it is lit. Thin cloud near a light has a silver lining.
vec3 cloud_colour(float lit, float thinness, vec3 direction) {
    vec3 lining = u_sunlight * pow(max(dot(direction, u_to_sun), 0.0), 14.0) + u_fill
        * pow(max(dot(direction, u_to_fill), 0.0), 14.0);
    return from_screen(palette(CLOUDS, clamp(lit, 0.0, 1.0)).rgb) + lining * 0.55 * thinness * u_glare.z * 2.0;
}

// The side of a cloud that the light comes from, and how low that is.
vec3 cloud_sun() {
    vec2 side = u_to_sun.xz + u_sunward * 0.01;
    return vec3(normalize(side), 1.0 - smoothstep(0.04, 0.25, u_to_sun.y));
}

// Streaks that are drawn out along the wind, and ripples across it. The colour, and the opacity.
vec4 cirrus(vec3 direction) {
    vec2 wind = u_drift[1].zw;
    vec2 place_m = u_drift[1].xy + cloud_run(direction) * u_clouds[1].z * mat2(wind, -wind.y, wind.x) * 0.2;
    vec4 banks = noise(place_m, 1.0);
    // The map has fewer pixels than the picture and no anisotropic filter, and would lose the ripples.
    vec4 ripples = texture2D(u_noise, ROTATION * place_m * (2.0 / WRAP_M), -1.5) * 2.0 - 1.0;
    float streaks = noise((place_m + vec2(0.0, banks.w * 260.0)) * vec2(1.0, 7.0), 1.0).x;
    float mass = 0.55 * banks.x + 0.45 * streaks + (0.25 * ripples.w + 0.2 * ripples.x) * (1.0 - u_clouds[1].y) + 0.1
        - u_clouds[1].x;
    float opacity = smoothstep(0.0, 0.6 + u_clouds[1].y, mass) * 0.85;
    return vec4(cloud_colour(0.8 - 0.5 * max(mass - 0.25, 0.0) - 0.25 * dot(ripples.yz, vec2(1.0))
        * (1.0 - u_clouds[1].y) + 0.15 * dot(direction.xz, u_sunward), 0.4, direction), opacity);
}

// Heaps with level bases. The ray strides up through the layer, and creeps once it is near one.
// Returns the colour and the opacity.
vec4 cumulus(vec3 direction) {
    const float THICKNESS_M = 800.0;
    vec2 run = cloud_run(direction);
    float slant = length(vec3(run, 1.0)) * THICKNESS_M;
    vec3 sun = cloud_sun();
    // What is seen of the light on the heaps and of their thin parts, and what still shows behind.
    vec2 seen = vec2(0.0);
    float clear = 1.0;
    // Far clouds are small on screen, and can take longer steps.
    float creep_m = (16.0 + 0.011 * slant + 40.0 * u_clouds[0].y) * 32.0 / u_cloud_steps;
    float height = dither() * 0.35 * creep_m / slant;
    for (int pass = 0; pass < MOST_CLOUD_STEPS; pass++) {
        if (float(pass) >= u_cloud_steps || direction.y < 0.0 || height > 1.0 || clear < 0.02) break;
        vec2 place_m = u_drift[0].xy + run * (u_clouds[0].z + height * THICKNESS_M);
        vec4 bulk = sharp_noise(place_m);
        float mass = bulk.w - u_clouds[0].x;
        // How far inside the heap this is. It narrows upwards, and a little at its base.
        float inside = mass + 0.1 - height * (0.15 + 0.55 * height) - 0.05 * (1.0 - smoothstep(0.0, 0.08, height));
        vec4 billows = billows_at(place_m, height * 5.0 + bulk.x * 2.0);
        inside += 0.07 * billows.x + 0.2 * abs(billows.w) - 0.12;
        // A small heap is only a wisp. The ray hurries through that, or it would run out of steps.
        float body = smoothstep(0.0, 0.17, mass);
        float step_m = creep_m * (2.0 - body) + 1100.0 * max(-inside - 0.02, 0.0);
        float density = smoothstep(0.0, 0.04 + 0.45 * u_clouds[0].y, inside) * (0.006 + 0.024 * body)
            / (1.0 + 5.0 * u_clouds[0].y);
        float opacity = (1.0 - exp(-density * step_m)) * clear;

        // The heap thins towards the sun on its lit side, and so does each billow.
        float facing = -dot(bulk.yz * 0.8 + clamp(billows.w * 6.0, -1.0, 1.0) * billows.yz * ROTATION * 0.1, sun.xy);
        float over = max(mass - height * 0.5, 0.0);
        float from_above = 0.22 + 0.4 * sqrt(height) + 0.26 * exp(-7.0 * over) - 0.25 * over;
        // A low sun reaches in under the layer.
        float from_below = 0.3 - 0.25 * height + 0.42 * exp(-6.0 * max(mass, 0.0));
        float lit = mix(from_above, from_below, sun.z) + facing * (0.42 + 0.16 * sun.z) + 0.3 * (abs(billows.w) - 0.3);
        seen += vec2(lit, exp(-12.0 * max(inside, 0.0) - 4.0 * max(mass, 0.0))) * opacity;
        clear -= opacity;
        height += step_m / slant;
    }
    seen /= 1.001 - clear;
    return vec4(cloud_colour(seen.x, seen.y, direction), min((1.0 - clear) * 1.02, 1.0));
}

void main() {
    vec3 direction = normalize(v_direction);
    vec3 air = dome(direction);
    vec4 high = cirrus(direction);
    vec4 low = cumulus(direction);
    // Far clouds take the colour of the dome.
    low.rgb = mix(air, low.rgb, 0.25 + 0.75 * smoothstep(-0.06, 0.3, direction.y));
    low.a *= smoothstep(0.005, 0.07, direction.y);
    high.a *= smoothstep(0.0, 0.16, direction.y) * (1.0 - low.a);
    // A clear texel has the dome's colour, so that filtering leaves no dark fringe around a cloud.
    float opacity = low.a + high.a;
    write_colour((low.rgb * low.a + high.rgb * high.a + air * 0.001) / (opacity + 0.001), opacity);
}
