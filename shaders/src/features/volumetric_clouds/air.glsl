// Clouds at a true height. `cloud_volume.frag` marches them into a map, which says how far away they are. Each surface takes the
// part that lies in front of it, so no depth buffer is read, and edges stay as sharp as the picture's.

// The noise at which cloud begins, the width of its edge, the height of its base over the eye, and its thickness. All are zero
// while there is none.
uniform vec4 u_slab;
#if defined(MANY_SAMPLERS) || defined(IS_SKY)
// How well the cloud in each direction is lit, its opacity, and the mean and the spread of its `cloud_depth`.
uniform sampler2D u_cloud_volume;
// It is zero in every view but the one that the map was drawn for.
uniform mat4 u_cloud_volume_from_direction;
#endif

// From 0 at the eye to 1 at 100 km. Each step of a byte is 3% further.
float cloud_depth(float distance_km) {
    return log2(1.0 + distance_km * 40.0) / 12.0;
}

// Where the noise is over zero, a column of the slab has cloud in it.
float slab_mass(vec2 place_m) {
    return read_level_0(u_noise, (place_m + vec2(5237.0, 1931.0)) / WRAP_M).w * 2.0 - 1.0 - u_slab.x;
}

// About the opacity of the slab along a ray from a point, by the column where that crosses its lower part.
float slab_opacity(vec3 offset, vec3 direction) {
    float below_m = u_slab.z + 0.3 * u_slab.w - rise_to(offset);
    float mass = slab_mass(u_drift[0].xy + offset.xz + direction.xz * max(below_m, 0.0) / max(direction.y, 0.05));
    return smoothstep(0.0, 0.15 + u_slab.y, mass) * smoothstep(-0.4, 0.0, below_m / u_slab.w);
}

vec3 slab_colour(float lit) {
    // The palette's dark end has the blue of the open sky, which a low sheet of cloud shuts out.
    vec3 colour = from_screen(palette(CLOUDS, lit).rgb);
    return mix(colour, vec3(luminance(colour)), 0.6 * (1.0 - smoothstep(0.2, 0.7, lit)));
}

void volumetric_clouds_cloud_shadow(inout float passed, vec3 offset) {
    if (u_slab.w > 0.0) passed *= 1.0 - 0.85 * slab_opacity(offset, u_to_sun);
}

void volumetric_clouds_mirrored_sky(inout vec3 light, vec3 offset, vec3 direction) {
    if (u_slab.w > 0.0) light = mix(light, slab_colour(0.45), slab_opacity(offset, direction) * smoothstep(0.0, 0.1, direction.y));
}

void volumetric_clouds_haze(inout Haze haze, vec3 offset, vec3 direction) {
#if defined(MANY_SAMPLERS) || defined(IS_SKY)
    vec4 clip = u_cloud_volume_from_direction * vec4(direction, 0.0);
    if (clip.w <= 0.0) return;
    vec4 cloud = read_level_0(u_cloud_volume, clip.xy / clip.w * 0.5 + 0.5);
    float spread = 0.25 * cloud.w + 0.012;
    float opacity = cloud.y * smoothstep(-spread, spread, cloud_depth(length(offset * 0.001)) - cloud.z);
    // The air in front of the cloud is taken to be as thick as it is at the eye.
    float distance_km = (exp2(12.0 * cloud.z) - 1.0) / 40.0;
    vec3 light = mix(dome(direction), slab_colour(cloud.x), exp(-distance_km * 1000.0 * max(u_haze.x, u_haze.y)));
    haze = Haze(haze.transmittance * (1.0 - opacity), mix(haze.inscatter, light, opacity));
#endif
}
