#include "core/colour.glsl"

// Leaves out pixels, so that one level of a thing gives way to the next. The nearer level shows a share
// of them, and the further one the rest, by that share less one.
void fade_out(float fade) {
    if (fade > 0.0 ? dither() > fade : dither() < 1.0 + fade) discard;
}
