// The ground has been drawn. This lays one more surface on it, or a line, or a page of a picture.

#include "core/surface.glsl"
#include "features/overlays/mask.glsl"

// As for each of the ground's own surfaces. A line has its colour in `u_dark`.
uniform sampler2D u_surface;
uniform vec4 u_dark;
uniform vec4 u_light;
uniform float u_kind;

#ifdef DRAPED
// Their products with an offset from the eye are a place on the page.
uniform vec4 u_page_across;
uniform vec4 u_page_down;
uniform float u_opacity;
#else
// Its product with an offset from the eye counts the rows. It is zero where there are none.
uniform vec4 u_furrows;

// Ploughs the surface into ridges, with a row along the crest of each.
void add_furrows(inout vec3 colour, inout vec3 lean) {
    float per_m = length(u_furrows.xyz);
    // They fade out before they are narrow enough to alias, which is sooner at a glancing angle.
    float rows_away = per_m * dot(v_offset, v_offset) / (abs(dot(v_offset, up)) + 0.1 * length(v_offset));
    float depth = step(0.001, per_m) * (1.0 - smoothstep(150.0, 450.0, rows_away));
    float angle = dot(vec4(v_offset, 1.0), u_furrows) * 6.2832;
    colour *= 1.0 + 0.25 * depth * cos(angle);
    lean += u_furrows.xyz / (per_m + 0.001) * 0.45 * depth * sin(angle);
}
#endif

void main() {
    Terrain terrain = read_tile();
    terrain.sunlit *= shadow_factor(v_offset, terrain.normal);
    vec3 lean = vec3(0.0);
#ifdef DRAPED
    vec2 place = vec2(dot(vec4(v_offset, 1.0), u_page_across), dot(vec4(v_offset, 1.0), u_page_down));
    vec4 texel = texture2D(u_surface, place);
    // The sun is brighter than the white of a map, and a photograph has been lit once already.
    vec3 colour = to_linear(texel.rgb / (texel.a + 0.002)) * 0.6;
    vec2 inside = step(abs(place - 0.5), vec2(0.5));
    float opacity = u_opacity * texel.a * inside.x * inside.y;
#else
#ifdef LINE
    // A dark edge sets it off from ground of any colour.
    float share = mask_share(terrain);
    vec3 colour = u_dark.rgb * mix(0.3, 1.0, smoothstep(0.35, 0.6, share));
    float opacity = smoothstep(0.15, 0.35, share);
    terrain.sunlit = max(terrain.sunlit, 0.6);
#else
    vec3 position = plane_position(u_axis, u_plane_eye, 1.0);
    Splat splat = splat_at(position, terrain);
    albedo = bump = vec3(0.0);
    // Sliding would swirl the far scale of a paving.
    if (u_kind != MATERIAL) {
        slide_with(splat);
    }
    // Worked ground is more even than the wild.
    add_surface(u_surface, u_dark, u_light, u_kind, position, vec3(1.0, 0.0, 0.0), vec3(0.0, 0.0, 1.0), 0.6 * splat.tone, 1.0);
    vec3 colour = albedo * splat.wet;
    lean = plane_axes(u_axis) * bump;
    add_furrows(colour, lean);
    #hook ground_surface(colour, lean, terrain);
    float opacity = mask_cover(terrain, splat);
#endif
#endif
    write_colour(lit_ground(colour, lean, terrain), opacity);
}
