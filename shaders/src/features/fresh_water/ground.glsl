// The tint of a bed, seen through a little water.
uniform vec3 u_fresh_shallow;
#ifdef MANY_SAMPLERS
// The pattern of scree.
uniform sampler2D u_gravel;
#else
#define u_gravel u_noise
#endif

// From the valley down to the bed: lusher growth, gravel, a dark wet margin, and the tint of the water.
void fresh_water_ground_albedo(inout vec3 albedo, inout vec3 bump, vec3 position, Terrain terrain, Splat splat) {
    float lushness = smoothstep(0.0, GREEN, wetness) * (1.0 - splat.cliff - beach) * (1.0 - terrain.paths.x)
        * clamp((albedo.g - albedo.b) * 30.0, 0.0, 1.0);
    albedo *= 1.0 + lushness * vec3(-0.36, -0.04, -0.25);
    vec4 pebbles = vec4(0.5);
#ifdef PATHS
    pebbles = read_if(gravel > 0.0, u_gravel, (position.xz + splat.grit.yz * 0.1) * 0.625);
#endif
    vec3 stone = mix(vec3(0.075, 0.065, 0.05), vec3(0.36, 0.33, 0.28), pebbles.r * (0.3 + pebbles.a) + 0.2 * splat.fine.x);
    albedo += stone * gravel;
    bump.xz -= (pebbles.gb * 2.0 - 1.0) * gravel;
    albedo *= 1.0 - 0.45 * smoothstep(GRAVEL, EDGE, wetness);
    albedo *= mix(vec3(1.0), u_fresh_shallow * 1.6, smoothstep(EDGE, 1.0, wetness));
}
