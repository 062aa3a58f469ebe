// Caustics: the sun gathers on the bed where two trains of ripples both cross zero.
void swimming_ground_light(inout vec3 light, Terrain terrain) {
    if (u_murk.w == 0.0 || v_offset.y > u_murk.w) return;
    float apart = abs(ripples_over(v_offset.xz, vec2(17.0, -11.0)).w + ripples_over(v_offset.xz + 5.0, vec2(-13.0, 9.0)).w);
    light *= 0.8 + 1.6 * terrain.sunlit * exp(-12.0 * apart + (v_offset.y - u_murk.w) * u_extinction.y);
}
