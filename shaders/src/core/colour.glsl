// Between linear light and what the screen shows.
#include "features/*/colour.glsl"

// Light passes unchanged up to here, and rolls off towards white above.
const float KNEE = 0.55;
const float HEADROOM = 1.0 - KNEE;

float luminance(vec3 light) {
    return dot(light, vec3(0.3, 0.5, 0.2));
}

// What all light is multiplied by as the eye adapts. It is one in the open.
float adaptation() {
    float gain = 1.0;
    #hook adaptation(gain);
    return gain;
}

vec3 to_linear(vec3 srgb) {
    return pow(srgb, vec3(2.2));
}

// The light that shows as `srgb`: a palette comes out as it was painted.
vec3 from_screen(vec3 srgb) {
    vec3 shown = to_linear(srgb);
    vec3 over = clamp(shown - KNEE, 0.0, HEADROOM * 0.86);
    return min(shown, KNEE) + over * HEADROOM / (HEADROOM - over);
}

// From 0 to 1: interleaved gradient noise (Jimenez 2014).
float dither() {
    // `gl_FragCoord` is mediump, and so would be all arithmetic on it. A variable has the shader's own precision.
    vec2 pixel = gl_FragCoord.xy;
    return fract(52.98292 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}

// The output of every shader that shows light: tone mapped, in sRGB, and dithered to hide the bands of 8 bits.
void write_colour(vec3 light, float alpha) {
    light *= adaptation();
    vec3 over = max(light - KNEE, 0.0);
    vec3 shown = clamp(light, 0.0, KNEE) + over * HEADROOM / (HEADROOM + over);
    o_colour = vec4(pow(shown, vec3(1.0 / 2.2)) + (dither() - 0.5) / 255.0, alpha);
}
