// The forest floor near the eye, and the forest itself where its trees are too small to draw.

// The colour of the plants from afar, multiplied by their cover. The map's two halves lie side by side.
vec4 canopy_map(sampler2D tile, vec2 uv) {
    return read_atlas(tile, uv * 128.0 + vec2(0.5, 386.5) + step(0.5, uv.y) * vec2(129.0, -64.0));
}

void plants_ground_surface(inout vec3 colour, inout vec3 lean, inout Terrain terrain) {
    vec4 canopy = canopy_map(u_tile, terrain.uv.xy);
#ifdef PARENT_FADE
    canopy = mix(canopy, canopy_map(u_parent, terrain.uv.zw), terrain.parent_share);
#endif
    vec4 crowns = noise(ROTATION * plane_position(u_axis, u_plane_eye, 1.0).xz, 37.0);
    float far = smoothstep(0.1, 1.2, length(v_offset * 0.001));
    float cover = canopy.a * smoothstep(0.0, 0.2, terrain.climate.y)
        * smoothstep(0.0, 2.0, u_sea.y > 0.0 ? terrain.over_sea_m : 2.0);
    float hidden = mix(0.7 * cover, smoothstep(0.05, 0.55, cover * (1.0 + 0.9 * crowns.w)), far);
    vec3 leaves = to_linear(canopy.rgb / (canopy.a + 0.002));
#ifdef PLANETS
    // From orbit, a continent of forest has its drier and its darker lands.
    leaves *= exp((terrain.climate.z * 2.0 + 0.9 - 0.6 * terrain.climate.y) * vec3(1.2, 0.55, 0.1)
        * smoothstep(0.1, 1.0, length(v_offset * 0.00001)));
#endif
    colour = mix(colour, leaves * mix(vec3(0.85, 0.6, 0.6), vec3(0.62), far) * (1.0 + 0.7 * crowns.w + 0.4 * crowns.x),
        hidden);
    lean -= vec3(crowns.yz * ROTATION, 0.0).xzy * 0.25 * hidden * far;
    terrain.sunlit *= 1.0 - cover * beyond_shadows * mix(0.9, 0.4, far);
    terrain.open_sky *= 1.0 - 0.4 * cover;
}
