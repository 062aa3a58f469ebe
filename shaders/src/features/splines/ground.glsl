// Roads and painted rivers, which are drawn as part of the ground: so they lie on it at any level of detail.

uniform vec3 u_road;
// The colour of deep water, and the time as a share of its loop.
uniform vec4 u_river;

// `fine` and `grit` are noise at two scales.
vec3 with_road(vec3 albedo, float cover, vec2 position_m, vec4 fine, vec4 grit) {
    // The map is blurred across the road, so its values tell the verge from the ruts and the crown.
    float edge = smoothstep(0.3, 0.55, cover * (1.0 + 0.3 * grit.x + 0.4 * fine.w));
    float ruts = smoothstep(0.55, 0.8, cover) - 0.6 * smoothstep(0.85, 1.0, cover + 0.1 * fine.x);
    float gravel = noise_if(cover > 0.0, ROTATION * position_m, 5003.0).w;
    return mix(albedo, u_road * (0.72 + 0.25 * ruts + 0.16 * grit.w + 0.3 * fine.x + 0.35 * gravel), edge);
}

// `bed` is the light from the ground that is there.
vec3 with_river(vec3 bed, Terrain terrain, vec2 position_m, float depth) {
    bool is_wet = terrain.paths.y > 0.0;
    vec4 swirl = read_if(is_wet, u_noise, ROTATION * position_m * (131.0 / WRAP_M) + vec2(7.0, 4.0) * u_river.w) * 2.0
        - 1.0;
    vec4 ripples = read_if(is_wet, u_noise, position_m * (2003.0 / WRAP_M) + vec2(-23.0, 31.0) * u_river.w) * 2.0 - 1.0;
    // Steep water is rough, and breaks.
    float fall = length(cross(terrain.normal, up)) * depth;
    // It runs smooth in pools, between its riffles.
    float riffle = smoothstep(-0.3, 0.4, noise_if(is_wet, position_m, 23.0).w);
    vec2 slope = (swirl.yz * ROTATION * 0.02 + ripples.yz * (0.05 + 0.1 * riffle)) * (1.0 + 9.0 * fall);
    vec3 normal = normalize(up - vec3(slope.x, 0.0, slope.y));
    vec3 view = normalize(v_offset * 0.01);
    vec3 mirrored = reflect(view, normal);
    mirrored.y = abs(mirrored.y);

    vec3 daylight = daylight_on_level(terrain.sunlit, terrain.open_sky);
    // The sky that is not open is land, which a low reflection meets instead. So are its own banks.
    float skyline = 0.75 * sqrt(1.0 - terrain.open_sky) + 0.3 * (1.0 - depth) - 0.08 * riffle;
    float land = 1.0 - smoothstep(-0.12, 0.12, mirrored.y + 0.1 * swirl.x - skyline);
    vec3 glint = sunlight * terrain.sunlit * pow(max(dot(mirrored, u_to_sun), 0.0), 400.0) * 6.0;
    // Clouds are left out, but for making it paler.
    vec3 sky = mix(dome(normalize(mirrored)), u_ambient + 0.3 * u_sunlight, 0.15) * vec3(0.95, 1.0, 0.88) * skylight;
    vec3 reflection = mix(sky + glint, daylight * vec3(0.025, 0.05, 0.035), 0.85 * land);
    // Schlick 1994, with a floor that keeps a river bright from above.
    float fresnel = 0.07 + 0.04 * swirl.w + 0.8 * pow(1.0 - clamp(dot(normal, -view), 0.0, 1.0), 5.0);
    // The bed shows through the shallows, and greens as it sinks.
    vec3 body = mix(bed * mix(vec3(0.6), vec3(0.2, 0.42, 0.36), depth), u_river.rgb * daylight, depth
        * (0.75 - 0.3 * riffle + 0.2 * swirl.x));
    float foam = smoothstep(0.5, 1.1, 2.6 * min(fall, 0.25) + riffle * 0.4 * ripples.x + 0.3 * ripples.w + 0.3
        * swirl.x);
    return mix(mix(body, reflection, fresnel), daylight * 0.75, foam);
}

void splines_ground_albedo(inout vec3 albedo, inout vec3 bump, vec3 position, Terrain terrain, Splat splat) {
#ifdef PATHS
    albedo = with_road(albedo, terrain.paths.x, position.xz, splat.fine, splat.grit);
    bump *= 1.0 - 0.6 * terrain.paths.x;
#endif
}

void splines_ground_light(inout vec3 light, Terrain terrain) {
#ifdef PATHS
    vec2 place_m = plane_position(u_axis, u_plane_eye, 1.0).xz;
    float water = terrain.paths.y * (1.0 + 0.25 * noise_if(terrain.paths.y > 0.0, place_m, 509.0).x);
    // Where a river has met the sea, the sea takes over.
    water *= smoothstep(-1.0, 0.0, u_sea.y > 0.0 ? terrain.over_sea_m : 0.0);
    light = mix(light, with_river(light, terrain, place_m, smoothstep(0.4, 0.9, water)), smoothstep(0.3, 0.45, water));
#endif
}
