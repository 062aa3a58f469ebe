// Sand, with a line of darker wrack where the highest waves have left it.
void sea_ground_albedo(inout vec3 albedo, inout vec3 bump, vec3 position, Terrain terrain, Splat splat) {
    float wrack = smoothstep(0.85, 1.0, 1.0 - abs(terrain.over_sea_m - u_beach.w * (0.6 + 0.3 * splat.fine.x)) * 2.0) * smoothstep(-0.1, 0.3, splat.grit.w);
    albedo += u_beach.rgb * beach * (0.8 + 0.15 * splat.fine.w + 0.15 * splat.grit.x - 0.4 * wrack);
    bump.xz -= splat.grit.yz * 0.15 * beach;
}
