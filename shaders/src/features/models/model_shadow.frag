#include "features/models/surface.glsl"
#include "features/shadows/casting.glsl"

void main() {
#ifdef LOD_FADE
    fade_out(v_fade);
#endif
#ifdef ALPHA_TEST
    flat_colour();
#endif
    o_colour = cast_depth(v_offset);
}
