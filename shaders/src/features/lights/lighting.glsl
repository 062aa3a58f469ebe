// Point and spot lights. A grid around the eye lists those that reach each of its cells (Olsson et al. 2012).

// From 0 by day to 1 once lights have come on.
uniform float u_dusk;
// One for a material whose emission waits for that.
uniform float u_emits_at_dusk;

struct Lamp {
    // From the eye.
    vec3 offset;
    float range_m;
    // At one metre.
    vec3 light;
    // Its cone is full where `dot(axis, way) + edge` is over one, and ends where that is zero.
    vec3 axis;
    float edge;
};

// What the lights give the point that is being shaded: on a white, matt surface, and as highlights.
vec3 lamp_diffuse = vec3(0.0);
vec3 lamp_glint = vec3(0.0);

// The inverse square, with a window that ends it at the range (Karis 2013). The constant is the size of a flame, squared.
vec3 lamp_falloff(Lamp lamp, vec3 way) {
    float squared = dot(way, way);
    float window = squared / (lamp.range_m * lamp.range_m);
    window = max(1.0 - window * window, 0.0);
    float cone = smoothstep(0.0, 1.0, dot(lamp.axis, way) * inversesqrt(squared) + lamp.edge);
    return lamp.light * window * window * cone / (squared + 0.25);
}

// `light` comes along `way`. A normal that is shorter than one stands for leaves, which face every way.
void add_lamp(vec3 light, vec3 way, vec3 offset, vec3 normal, float roughness) {
    vec3 to_lamp = -normalize(way);
    float cosine = max(dot(normal, to_lamp), 0.0);
    lamp_diffuse += light * (cosine + 0.7 * max(1.0 - length(normal), 0.0));
    // A flame is no point, so even a mirror spreads its highlight.
    float alpha = max(roughness * roughness, 0.03);
    lamp_glint += light * highlight(normal, normalize(offset * -0.01), to_lamp, alpha);
}

#ifdef MANY_SAMPLERS
#include "features/lights/shadow.glsl"

// `engine/features/lights/table.rs` says what it holds.
uniform sampler2D u_lights;
// From the eye to the point that the table counts from, and one if there is any light.
uniform vec4 u_light_origin;

const float GRID_SIDE = 48.0;
const float GRID_REACH_M = 256.0;
const float POSITION_REACH_M = 512.0;

vec4 table_bytes(vec2 texel) {
    return floor(read_level_0(u_lights, (texel + 0.5) / vec2(3.0 * GRID_SIDE, GRID_SIDE + 4.0)) * 255.0 + 0.5);
}

void add_listed(float slot, vec3 offset, vec3 face, vec3 normal, float roughness) {
    vec4 high = table_bytes(vec2(slot, GRID_SIDE));
    vec4 low = table_bytes(vec2(slot, GRID_SIDE + 1.0));
    Lamp lamp = Lamp(u_light_origin.xyz + (high.xyz - 128.0 + low.xyz / 256.0) * (POSITION_REACH_M / 128.0),
        exp2(high.w / 24.0 - 1.0), vec3(0.0), vec3(0.0), 1.0);
    vec3 way = offset - lamp.offset;
    if (dot(way, way) > lamp.range_m * lamp.range_m) return;

    vec4 colour = table_bytes(vec2(slot, GRID_SIDE + 2.0));
    lamp.light = colour.rgb * exp2(low.w / 8.0 - 20.0);
    if (colour.a > 0.0) {
        vec4 spot = table_bytes(vec2(slot, GRID_SIDE + 3.0));
        vec2 cosines = cos(vec2(colour.a, spot.a) * (1.5708 / 255.0));
        float sharpness = 1.0 / max(cosines.y - cosines.x, 0.0001);
        lamp.axis = normalize(spot.xyz - 127.5) * sharpness;
        lamp.edge = -cosines.x * sharpness;
    }
    // A texel of the shadow cube is a thirtieth of the distance wide.
    vec3 lifted = (way + face * (0.02 + 0.04 * length(way))) / lamp.range_m;
#ifdef PLANETS
    lifted = in_planet(lifted);
#endif
    add_lamp(lamp_falloff(lamp, way) * light_shadow(slot, lifted), way, offset, normal, roughness);
}

void lights_lamps(vec3 offset, vec3 face, vec3 normal, float roughness) {
    // The cells grow with their distance, as pixels do.
    vec2 across = (offset - u_light_origin.xyz).xz / GRID_REACH_M;
    vec2 cell = floor(clamp(sign(across) * sqrt(abs(across)) * 0.5 + 0.5, 0.0, 0.999) * GRID_SIDE);
    // Each texel has four slots, counted from one. Zero ends the list.
    vec4 slots = vec4(u_light_origin.w);
    for (int index = 0; index < 12; index++) {
        if (slots.x == 0.0) break;
        if (mod(float(index), 4.0) == 0.0) slots = table_bytes(vec2(3.0 * cell.x + float(index) / 4.0, cell.y));
        if (slots.x > 0.0) add_listed(slots.x - 1.0, offset, face, normal, roughness);
        slots = slots.x > 0.0 ? slots.yzwx : slots;
    }
}
#else
// With no sampler to spare there are only the two lights that are nearest to the eye, and they cast no shadows.
// A material with texture transforms has uniforms to spare for only one light.
#ifdef MAP_TRANSFORMS
const int LAMP_VECTORS = 3;
#else
const int LAMP_VECTORS = 6;
#endif
uniform vec4 u_lamps[LAMP_VECTORS];

void lights_lamps(vec3 offset, vec3 face, vec3 normal, float roughness) {
    for (int index = 0; index < LAMP_VECTORS; index += 3) {
        Lamp lamp = Lamp(u_lamps[index].xyz, u_lamps[index].w + 0.001, u_lamps[index + 1].rgb, u_lamps[index + 2].xyz,
            u_lamps[index + 2].w);
        vec3 way = offset - lamp.offset;
        add_lamp(lamp_falloff(lamp, way), way, offset, normal, roughness);
    }
}
#endif

void lights_diffuse(inout vec3 light) {
    light += lamp_diffuse;
}

void lights_glint(inout vec3 light, vec3 reflectance) {
    light += lamp_glint * reflectance;
}

void lights_emission(inout vec3 light) {
    light *= mix(1.0, u_dusk, u_emits_at_dusk);
}
