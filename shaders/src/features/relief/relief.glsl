// Where a ray meets a height map, by each of the methods. Places are (u, v, height), and a ray's
// slant is how far it moves in U and V as it rises from black to white.

// The height in red. Green is the root of the cone's ratio.
uniform sampler2D u_height;
// The scale, the bias, and the size of a texel in U and V.
uniform vec4 u_relief;
// The steps straight down, the most steps, and the bisections.
uniform vec3 u_steps;
// The strength of the relief's own shadows, and their softness.
uniform vec2 u_self_shadow;

// GLSL ES 1.00 wants constant bounds. These are the ends of the ranges in `Relief`.
const int MOST_STEPS = 128;
const int MOST_BISECTIONS = 12;

// Neighbouring pixels leave a loop at different turns, so the marches keep to the sharpest level.
vec2 height_and_cone(vec2 uv) {
    reads += 1.0;
    return read_level_0(u_height, uv).rg;
}

// How far the ray through `top` is over the relief, once it has come down to `height`.
float clearance(vec2 top, vec2 slant, float height) {
    return height - height_and_cone(top - slant * (1.0 - height)).r;
}

// The height at which the ray meets a straight line between two of its (height, clearance).
float crossing(vec2 over, vec2 under) {
    return mix(over.x, under.x, over.y / max(over.y - under.y, over.y));
}

// `pixel` is the width of one, in repeats. With no slant it reads nothing. Callers must not skip it with an `if`: around
// a loop that reads a texture, Direct3D runs both sides of that.
float march(vec2 top, vec2 slant, float pixel) {
    float run = length(slant);
    // Steps of under a pixel would find nothing more. A count with a fraction leaves no rings.
    float count = clamp(min(u_steps.x * (1.0 + run / u_relief.x), run / pixel), 2.0, u_steps.y);
    // The ray's height and its clearance, now and a step ago.
    vec2 under = vec2(1.0, 0.0);
    vec2 over = vec2(1.0);
    for (int index = 0; index <= MOST_STEPS; index++) {
        if (run == 0.0) break;
        vec2 map = height_and_cone(top - slant * (1.0 - under.x));
        under.y = under.x - map.r;
        if (under.y <= 0.0) break;
        over = under;
#ifdef CONES
        float ratio = map.g * map.g + 0.0001;
        // A leap only ever nears a level floor, so it goes one grey further. A ray that has used
        // half its steps, as one does that skims the tops, shares the rest out evenly.
        float left = u_steps.y - float(index);
        float least = left > 0.5 * u_steps.y ? 0.5 * max(u_relief.z, pixel) / (run + 0.1) : under.x / left;
        under.x -= max(under.y * ratio / (ratio + run) + 0.004, least);
#else
        under.x -= 1.0 / count;
#endif
        under.x = max(under.x, 0.0);
    }
    for (int index = 0; index < MOST_BISECTIONS; index++) {
        if ((over.x - under.x) * run < 0.05 * pixel) break;
#ifdef BISECT
        if (float(index) >= u_steps.z) break;
        vec2 middle = vec2(0.5 * (over.x + under.x), 0.0);
#else
        // One intersection alone leaves stripes on walls.
        if (index > 0) break;
        vec2 middle = vec2(crossing(over, under), 0.0);
#endif
        middle.y = clearance(top, slant, middle.x);
        if (middle.y > 0.0) over = middle;
        else under = middle;
    }
    return crossing(over, under);
}

// Where the eye meets the relief. `view` points to it, along U, V and the normal, and `depth` is
// the share of the relief that is shown.
vec3 meet_relief(vec2 uv, vec3 view, float depth, float pixel) {
#ifdef OFFSET_LIMITED
    vec2 tangent = view.xy * depth;
#else
    // At a silhouette, an interpolated normal may even face away.
    vec2 tangent = view.xy * depth / max(view.z, 0.06);
#endif
    vec2 slant = tangent * u_relief.x;
    vec2 top = uv + slant + tangent * u_relief.y;
    float height = 1.0;
#ifdef PARALLAX
    reads += 1.0;
    height = read_map(u_height, uv).r;
#endif
#ifdef MARCH
    height = march(top, slant, pixel);
#endif
    return vec3(top - slant * (1.0 - height), height);
}

// The share of the sun that reaches `place`, by how far the relief rises over the ray to it, as an
// angle (Tatarchuk 2006). `sun` is along U, V and the normal. With no `strength` it reads nothing.
float relief_shadow(vec3 place, vec3 sun, float pixel, float strength) {
    vec3 ray = vec3(sun.xy * u_relief.x / max(sun.z, 0.06), 1.0) * (1.0 - place.z);
    float run = length(ray.xy);
    float count = clamp(min(u_steps.x * (0.5 + 0.5 * run / u_relief.x), run / pixel), 2.0, 0.5 * u_steps.y);
    float rise = 0.0;
    for (int index = 1; index <= MOST_STEPS / 2; index++) {
        float share = float(index) / count;
        if (share >= 1.0 || strength == 0.0) break;
        // Most steps go where the shadow is sharp, which is near.
        vec3 along = ray * share * (0.3 + 0.7 * share);
        float over = height_and_cone(place.xy + along.xy).r - place.z - along.z - 0.008;
        rise = max(rise, over * u_relief.x / (length(along.xy) + u_relief.z));
    }
    return 1.0 - strength * smoothstep(0.0, 0.02 + 0.8 * u_self_shadow.y, rise);
}

// The slope along U and V, over a pixel or a texel, whichever is wider.
vec2 height_slope(vec2 uv, float pixel) {
    vec3 reach = vec3(max(u_relief.zw * 0.75, pixel * 0.5), 0.0);
    mip_bias -= 0.5;
    vec2 ahead = vec2(read_map(u_height, uv + reach.xz).r, read_map(u_height, uv + reach.zy).r);
    vec2 behind = vec2(read_map(u_height, uv - reach.xz).r, read_map(u_height, uv - reach.zy).r);
    mip_bias += 0.5;
    return (ahead - behind) / (2.0 * reach.xy) * u_relief.x;
}
