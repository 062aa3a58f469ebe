// Marches the slab of cloud into the map that `air.glsl` of this folder reads.
#include "core/air.glsl"
#include "core/billows.glsl"

uniform float u_cloud_steps;
const int MOST_SLAB_STEPS = 64;

// Beyond this the slab has faded into the dome.
uniform float u_slab_reach_m;

varying vec3 v_direction;

// How far inside a cloud a point is, in units of the noise. `height` is its share of the way up the slab.
float inside_cloud(vec2 place_m, float height) {
    float mass = slab_mass(place_m);
    // A thicker cloud rises higher. Each narrows upwards, and a little at its base.
    float inside = min(mass, 0.55) + 0.08 - height * (0.1 + 0.6 * height) - 0.3 * (1.0 - smoothstep(0.0, 0.15, height));
    vec4 billows = billows_at(place_m, height * u_slab.w / 160.0 + mass * 2.0);
    return inside + 0.07 * billows.x + 0.22 * abs(billows.w) - 0.12 + min(3.0 * height, 0.0);
}

// The distances at which a ray enters and leaves the slab, as if that were level.
vec2 slab_span(vec3 direction) {
    vec2 ends = (u_slab.z + vec2(0.0, u_slab.w)) / (abs(direction.y) < 0.0001 ? 0.0001 : direction.y);
    vec2 span = vec2(min(ends.x, ends.y), max(ends.x, ends.y));
#ifdef PLANETS
    // It curves down, away from a ray that falls and towards one that rises.
    span = direction.y < 0.0 ? span * vec2(1.0, 1.5) : span * vec2(0.6, 1.0);
#endif
    return clamp(span, 0.0, u_slab_reach_m);
}

void main() {
    vec3 direction = normalize(v_direction);
    vec2 span = slab_span(direction);
    // The sums of the light, the depth and the depth squared, each by opacity.
    vec3 sums = vec3(0.0);
    float clear = 1.0;
    float fineness = 64.0 / u_cloud_steps;
    float distance_m = span.x + dither() * (8.0 + 0.012 * span.x) * fineness;
    for (int pass = 0; pass < MOST_SLAB_STEPS; pass++) {
        if (float(pass) >= u_cloud_steps || distance_m >= span.y || clear < 0.02) break;
        vec3 offset = direction * distance_m;
        vec2 place_m = u_drift[0].xy + offset.xz;
        float height = (rise_to(offset) - u_slab.z) / u_slab.w;
        float inside = inside_cloud(place_m, height);
        // It strides through clear air, and takes longer steps as they run out.
        float hurry = 1.0 + 4.0 * pow(float(pass) / u_cloud_steps, 3.0);
        float step_m = ((8.0 + 0.012 * distance_m) * fineness + min(1100.0, 1.4 * u_slab.w / abs(direction.y)) * max(-inside - 0.02, 0.0)) * hurry;
        if (inside > 0.0) {
            float density = smoothstep(0.0, 0.04 + 0.45 * u_slab.y, inside) * 0.025;
            float opacity = (1.0 - exp(-density * step_m)) * clear * (1.0 - smoothstep(0.6, 1.0, distance_m / u_slab_reach_m));
            // A point is lit as far as the cloud thins from there towards the sun.
            vec3 sunward = u_to_sun * (30.0 + 0.12 * u_slab.w);
            float shaded = inside_cloud(place_m + sunward.xz, height + sunward.y / u_slab.w);
            float lit = 0.14 + 0.42 * sqrt(abs(height)) + 0.24 * exp(-6.0 * max(shaded, 0.0)) + clamp(2.6 * (inside - shaded), -0.25, 0.25);
            // From below, a cloud is as dark as it is thick, and its billows hang down into the light.
            vec4 lumps = sharp_noise(ROTATION * place_m * 3.0);
            lit += (1.0 - smoothstep(0.0, 0.4, height)) * (0.3 - 0.22 * min(slab_mass(place_m), 1.0) + 0.2 * lumps.w + 0.1 * lumps.x);
            float depth = cloud_depth(distance_m * 0.001);
            sums += vec3(lit, depth, depth * depth) * opacity;
            clear -= opacity;
        }
        distance_m += step_m;
    }
    // A clear texel has the depth at which it met the slab, so that filtering keeps a cloud's edge at about its own.
    float entry = cloud_depth(0.0005 * (span.x + min(distance_m, span.y)));
    sums = (sums + 0.002 * vec3(0.8, entry, entry * entry)) / (1.002 - clear);
    // A byte's steps would draw contours on the slopes that the cloud lies against.
    o_colour = vec4(sums.x, (1.0 - clear) * 1.02, sums.y + (dither() - 0.5) / 255.0, 8.0 * sqrt(max(sums.z - sums.y * sums.y, 0.0)));
}
