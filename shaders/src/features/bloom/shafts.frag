// Smears the bright sky around the sun away from it, so that whatever hides that sky casts rays (Mitchell 2007).
#include "core/noise.glsl"
#include "features/bloom/image.glsl"

// The sun's place in the image, and the image's width and height in radians.
uniform vec4 u_sun_place;
// The brightness on screen over which a pixel is taken for sky.
uniform float u_sky_level;
uniform float u_shaft_steps;
const int MOST_SHAFT_STEPS = 32;

// The sky counts for less the further it is from the sun, by this exponent for each radian.
const float FALLOFF = 7.0;

void main() {
    vec2 way = v_uv - u_sun_place.xy;
    float apart = length(way * u_sun_place.zw) + 0.0001;
    // The reads crowd near the sun, so that each counts for as much as the next.
    float whole = 1.0 - exp(-FALLOFF * apart);
    float share = dither() / u_shaft_steps;
    float sum = 0.0;
    for (int index = 0; index < MOST_SHAFT_STEPS; index++) {
        if (float(index) >= u_shaft_steps) break;
        float along = -log(1.0 - share * whole) / (FALLOFF * apart);
        vec3 root = read_level_0(u_image, u_sun_place.xy + way * along).rgb;
        sum += smoothstep(0.55, 1.0, luminance(root * root) / u_sky_level);
        share += 1.0 / u_shaft_steps;
    }
    sum *= whole / (FALLOFF * apart);
    // The air is not even, so some rays are brighter than their neighbours.
    vec4 streaks = read_level_0(u_noise, normalize(way * u_sun_place.zw + 0.000001) * 0.07) * 2.0 - 1.0;
    float spread = smoothstep(0.0, 0.15, apart);
    write_root(vec3(sum / u_shaft_steps * max(1.0 + spread * (0.9 * streaks.w + 0.5 * streaks.x), 0.0)), 1.0);
}
