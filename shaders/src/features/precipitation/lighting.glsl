// What rain and snow do to the surfaces that are open to them.

// How wet the ground is, and how much snow lies on it.
uniform vec2 u_ground_weather;

// The share of the point that is being shaded which has a film of water on it.
float water_film = 0.0;

void precipitation_surface(vec3 offset, vec3 face, inout vec3 albedo, inout vec3 normal, inout float roughness) {
    if (u_ground_weather == vec2(0.0)) return;
    vec2 place_m = u_eye.xz + offset.xz;
    // Noise that is too fine for its pixels would sparkle.
    float nearness = 1.0 - smoothstep(0.02, 0.15, length(offset * 0.001));
    vec4 patches = (read_level_0(u_noise, place_m * (257.0 / WRAP_M)) * 2.0 - 1.0) * nearness;
    float exposed = smoothstep(0.25, 0.75, open_zenith);
    float level = dot(face, up);

    // Water fills the pores, and so darkens a surface (Lagarde 2013). It gathers in puddles where that is level.
    float wet = u_ground_weather.x * exposed * smoothstep(-0.3, 0.5, level);
    float puddle = smoothstep(0.0, 0.12, patches.w + 0.4 * patches.x + 0.75 * wet - 0.85) * smoothstep(0.985, 0.998, level);
    albedo *= 1.0 - 0.45 * wet - 0.15 * puddle;
    normal = mix(normal, face, puddle);
    roughness = mix(roughness, min(roughness, 0.35 - 0.25 * puddle), wet);

    // Snow settles first on what is level, and lies on steeper slopes as it deepens.
    float slope = mix(level, dot(normal, up), 0.6) + 0.15 * patches.x + 0.1 * patches.w;
    float snow = smoothstep(0.0, 0.2, slope + 0.9 * u_ground_weather.y * exposed - 1.35) * smoothstep(0.0, 0.1, u_ground_weather.y);
    albedo = mix(albedo, vec3(0.72, 0.75, 0.8), snow);
    normal = mix(normal, face, 0.7 * snow);
    roughness = mix(roughness, 0.8, snow);
    water_film = (0.3 * wet + 0.7 * puddle) * (1.0 - snow);
}

// The ground is otherwise matt, so here it mirrors the sky and the lamps.
void precipitation_sheen(inout vec3 light, vec3 offset, vec3 normal) {
    if (water_film == 0.0) return;
    vec3 view = normalize(offset * 0.01);
    float fresnel = (0.03 + 0.97 * pow(1.0 - clamp(dot(normal, -view), 0.0, 1.0), 5.0)) * water_film;
    vec3 sky = dome(reflect(view, normal)) * skylight;
    #hook reflection(sky);
    light = mix(light, sky, fresnel * water_film);
    #hook glint(light, vec3(2.0 * fresnel));
}
