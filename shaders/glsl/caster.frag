#include "casting.glsl"
#include "portrait.glsl"
#include "surface.glsl"

void main() {
#ifdef SOWN
    fade_out(v_fade);
#endif
#ifdef DISCARDS
    flat_paint();
#endif
#ifdef PORTRAIT
    o_colour = portrayed(albedo_of(flat_paint()) * v_tint, surface_normal(), 1.0);
#else
    o_colour = cast_depth(v_offset);
#endif
}
