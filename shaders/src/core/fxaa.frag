#include "core/fxaa.glsl"

void main() {
    o_colour = vec4(smoothed_scene(), 1.0);
}
