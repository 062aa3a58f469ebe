#include "air.glsl"
#include "surface.glsl"

// Nothing is drawn this far over the eye or lower.
uniform float u_floor;

void main() {
    vec3 light = surface_albedo() * irradiance(surface_normal(), v_uv_exposure.z, v_uv_exposure.w);
    if (v_offset.y < u_floor) discard;
    o_colour = vec4(to_screen(through_haze(light, v_offset)), 1.0);
}
