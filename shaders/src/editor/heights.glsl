// A planet's layers, for the vertex shader. It follows `terrain/` and `noise/solid.rs` of the world
// crate step by step. A field is a value in X, and its slope in the rest.

// As `Generator::uniforms` lays them out.
#ifdef MANY_UNIFORMS
uniform vec4 u_terrain[400];
#else
uniform vec4 u_terrain[104];
#endif
uniform mat4 u_planet_from_offset;

// A hash is 24 bits in two halves, the high one first, so that products stay exact in floats.
const float HALF = 4096.0;
const vec3 STRIDES_HIGH = vec3(3355.0, 2748.0, 2251.0);
const vec3 STRIDES_LOW = vec3(1355.0, 2435.0, 2347.0);

vec3 outward;
float finest_m;
float ribs;

// Set by `locate`: a lattice's turn and scale, a cell's hash, and the place in that cell.
mat3 to_cells;
vec2 cell_hash;
vec3 within;

vec2 advanced(vec2 hash, vec3 cells) {
    vec3 low = cells * STRIDES_LOW;
    hash += vec2(dot(mod(cells * STRIDES_HIGH, HALF) + floor(low / HALF), vec3(1.0)), dot(mod(low, HALF), vec3(1.0)));
    return mod(vec2(hash.x + floor(hash.y / HALF), hash.y), HALF);
}

vec3 gradient(vec3 corner) {
    vec2 hash = advanced(cell_hash, corner);
    float squared = mod(2.0 * mod(hash.x * hash.y, HALF) + floor(hash.y * hash.y / HALF), HALF);
    float bits = mod(mod(hash.x * squared, HALF) + floor(hash.y * squared / HALF), HALF);
    return fract(bits / HALF * vec3(1.0, 16.0, 256.0) + 0.5) * 2.0 - 1.0;
}

void locate(int at, vec3 point, float unskew) {
    mat3 axes = mat3(u_terrain[at].xyz, u_terrain[at + 1].xyz, u_terrain[at + 2].xyz);
    vec3 cells = point * axes + vec3(u_terrain[at].w, u_terrain[at + 1].w, u_terrain[at + 2].w);
    vec3 skew = axes * vec3(unskew);
    to_cells = axes - mat3(skew, skew, skew);
    cell_hash = advanced(u_terrain[at + 3].xy, floor(cells));
    within = fract(cells);
}

// One of the tetrahedron's four corners, and the way from it.
vec3 corner_of(int index, out vec3 offset) {
    vec3 ahead = 1.0 - step(within.xyx, within.yzz);
    vec3 rank = vec3(ahead.x + ahead.z, 1.0 - ahead.x + ahead.y, 2.0 - ahead.y - ahead.z);
    vec3 corner = step(2.5, rank + float(index));
    offset = within - corner - dot(within - corner, vec3(1.0 / 6.0));
    return corner;
}

vec4 through(vec4 field, float value, float derivative) {
    return vec4(value, field.yzw * derivative);
}

vec4 stretched(vec4 sum) {
    vec3 slope = to_cells * sum.yzw;
    float value = clamp(sum.x, -1.0, 1.0);
    float squared = value * value;
    return through(vec4(0.0, slope - outward * dot(slope, outward)), value
        * (squared * (squared * 0.375 - 1.25) + 1.875), (1.0 - squared) * (1.0 - squared) * 1.875);
}

vec4 simplex(int at, vec3 point) {
    locate(at, point, 1.0 / 6.0);
    vec4 sum = vec4(0.0);
    for (int index = 0; index < 4; index++) {
        vec3 offset;
        vec3 lean = gradient(corner_of(index, offset));
        float reach = max(0.5 - dot(offset, offset), 0.0);
        float ramp = dot(lean, offset);
        sum += reach * reach * reach * vec4(reach * ramp, lean * reach - 8.0 * ramp * offset);
    }
    return stretched(sum * 62.0);
}

vec4 perlin(int at, vec3 point) {
    locate(at, point, 0.0);
    vec3 fade = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    vec3 rate = 30.0 * (within - within * within) * (within - within * within);
    vec4 sum = vec4(0.0);
    for (int index = 0; index < 8; index++) {
        vec3 corner = mod(floor(float(index) / vec3(1.0, 2.0, 4.0)), 2.0);
        vec3 side = mix(1.0 - fade, fade, corner);
        vec3 lean = gradient(corner);
        float ramp = dot(lean, within - corner);
        sum += side.x * side.y * side.z * vec4(ramp, lean)
            + vec4(0.0, rate * (2.0 * corner - 1.0) * side.yzx * side.zxy * ramp);
    }
    return stretched(sum);
}

vec4 craters(int at, vec3 point) {
    locate(at, point, 1.0 / 6.0);
    float sum = 0.0;
    for (int index = 0; index < 4; index++) {
        vec3 offset;
        float chance = gradient(corner_of(index, offset)).x;
        float depth = dot(offset, outward * to_cells) * u_terrain[at + 3].w;
        float room = max(0.5 - depth * depth, 0.000001);
        float share = clamp((dot(offset, offset) - depth * depth) / room, 0.0, 1.0);
        float left = (1.0 - share) / 0.7;
        float bowl = share / 0.3 * (share * 2.0 + 0.4) - 0.72;
        float apron = left * left * left * 0.28;
        float overlap = max(0.15 - abs(bowl - apron), 0.0);
        sum += (min(bowl, apron) - overlap * overlap / 0.6) * sqrt(room) * clamp(chance * 1.3 + 0.1, 0.0, 1.0) * 1.6;
    }
    return vec4(sum, vec3(0.0));
}

// `kind` is the basis, whether it is ridged, and the damping.
vec4 fractal(int first, float count, vec3 kind, vec3 point) {
    vec4 sum = vec4(0.0);
    vec3 guide = vec3(0.0);
    float crest = 1.0;
    for (int index = 0; index < 16; index++) {
        int at = first + 4 * index;
        if (float(index) >= count || u_terrain[at + 3].w < finest_m) break;
        vec4 level;
        if (kind.x == 0.0) level = simplex(at, point);
        else if (kind.x == 1.0) level = perlin(at, point);
        else level = craters(at, point);
        if (kind.y > 0.0) {
            float weight = clamp(crest * 2.0, 0.0, 1.0);
            float rise = 1.06 - sqrt(level.x * level.x + 0.0036);
            level = through(level, rise * rise * weight * 2.0 - 1.0, -4.0 * rise * weight * level.x
                / sqrt(level.x * level.x + 0.09));
            crest = level.x * 0.5 + 0.5;
        }
        sum += level / (dot(sum.yzw, sum.yzw) * kind.z + 1.0) * u_terrain[at + 3].z;
        if (index < 3) guide = sum.yzw;
    }
    return vec4(sum.x, guide);
}

float ease_out(float t) {
    t = clamp(t, 0.0, 1.0);
    return t * (2.0 - t);
}

// What the gullies add to ground with that slope.
float eroded(int first, float count, vec3 point, vec3 flow, float altitude, float presence) {
    float open = pow(ease_out(length(flow) / 0.6), 2.0);
    float coarser = altitude * 0.6;
    float rib_weight = 0.3;
    float added = 0.0;
    for (int index = 0; index < 8; index++) {
        int at = first + 4 * index;
        if (float(index) >= count || u_terrain[at + 3].w < finest_m) break;
        vec2 gully = u_terrain[at + 3].zw;
        vec3 across = cross(flow, outward) / sqrt(dot(flow, flow) + 0.01);
        locate(at, point, 1.0 / 6.0);
        vec3 waves = vec3(0.0);
        for (int corner = 0; corner < 4; corner++) {
            vec3 offset;
            float phase = gradient(corner_of(corner, offset)).x * 0.5;
            vec2 from_trough = abs(fract(dot(offset, across * gully.y * to_cells) + phase - vec2(0.0, 0.25)) - 0.5);
            float reach = max(0.5 - dot(offset, offset), 0.0);
            waves += vec3(from_trough * from_trough * (24.0 - 32.0 * from_trough) - 1.0, 1.0) * reach * reach;
        }
        vec2 wave = waves.xy / max(length(waves.xy), waves.z * 0.6);
        float carved = mix(coarser, wave.x, open);
        added += carved * gully.x * gully.y / 6.2831853;
        ribs += wave.x * open * presence * rib_weight;
        flow -= across * wave.y / (abs(wave.y) + 0.15) * open * gully.x;
        open = ease_out(open) * ease_out((sqrt(wave.y * wave.y + 0.04) - 0.2) * 1.9);
        coarser = carved * 0.6;
        rib_weight *= 0.9;
    }
    return added * presence;
}

// Fades a layer in as `field` passes X of `ramp`, at the rate in its Y.
void confine(inout vec4 added, inout float presence, vec4 field, vec2 ramp) {
    float share = clamp((field.x - ramp.x) * ramp.y, 0.0, 1.0);
    float cover = smoothstep(0.0, 1.0, share);
    added = added * cover + through(field, 0.0, 6.0 * (share - share * share) * ramp.y * added.x);
    presence *= cover;
}

// `point` is at height zero, from the ground under the eye. Lattices finer than `step_m` are left out.
float height_at(vec3 point, vec3 up, float step_m) {
    outward = up;
    finest_m = step_m;
    ribs = 0.0;
    vec4 height = vec4(0.0);
    int at = 1;
    for (int layer = 0; layer < 12; layer++) {
        if (float(layer) >= u_terrain[0].x) break;
        // The lattices of the warp, the sum, the mask and the erosion.
        vec4 counts = u_terrain[at];
        ivec4 ends = at + 4 + 4 * ivec4(counts.x, counts.x + counts.y, dot(counts.xyz, vec3(1.0)),
            dot(counts, vec4(1.0)));
        vec3 span = u_terrain[at + 2].xyz;
        vec4 mask_and_steps = u_terrain[at + 3];

        vec3 warp = vec3(0.0);
        for (int axis = 0; axis < 3; axis++) {
            if (counts.x > 0.0) warp[axis] = simplex(at + 4 + 4 * axis, point).x * u_terrain[at + 7].z;
        }
        vec4 shape = fractal(ends.x, counts.y, u_terrain[at + 1].xyz, point
            + (vec4(warp.xzy, 0.0) * u_planet_from_offset).xyz);
        float rise = shape.x * 0.5 + 0.5;
        shape = through(shape, mix(shape.x, rise * rise * rise * 2.0 - 1.0, span.z),
            mix(1.0, 3.0 * rise * rise, span.z));
        vec4 added = shape * span.x + vec4(span.y, vec3(0.0));

        float presence = 1.0;
        if (counts.z > 0.0) confine(added, presence, fractal(ends.y, counts.z, vec3(0.0), point), mask_and_steps.xy);
        if (u_terrain[at + 2].w != 0.0) confine(added, presence, height,
            vec2(u_terrain[at + 1].w, u_terrain[at + 2].w));
        height += added;

        float in_step = fract(height.x / mask_and_steps.z);
        float stepped = smoothstep(0.85 * mask_and_steps.w, 1.0, in_step) * 0.65 + in_step * in_step * 0.35;
        height.x += (stepped - in_step) * mask_and_steps.z * mask_and_steps.w * presence;
        height.x += eroded(ends.z, counts.w, point, height.yzw, shape.x * sign(span.x), presence);
        at = ends.w;
    }
    return height.x * u_terrain[0].y;
}
