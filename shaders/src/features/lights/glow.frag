// A light itself, as a glowing point.
#include "core/air.glsl"

varying vec3 v_offset;
varying vec2 v_corner;
varying vec4 v_colour;

void main() {
    float falloff = max(1.0 - dot(v_corner, v_corner), 0.0);
    falloff *= falloff * falloff * v_colour.a;
    // A bright point shows through more haze than a surface does.
    float clear = sqrt(haze_along(v_offset).transmittance.g);
    write_colour(v_colour.rgb * (1.0 + 3.0 * falloff), min(falloff * clear, 1.0));
}
