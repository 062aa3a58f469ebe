// The view from under water. The surface is not drawn from below: each ray finds where it would cross that.

// The colour of the murk, and how far the eye is under the surface. That is zero in the air.
uniform vec4 u_murk;
// Per metre. Then the time as a share of its loop.
uniform vec4 u_extinction;

// Noise for the surface over a place, which moves as ripples do.
vec4 ripples_over(vec2 offset_m, vec2 drift) {
    return read_level_0(u_noise, (u_eye.xz + offset_m) * (1201.0 / WRAP_M) + drift * u_extinction.w) * 2.0 - 1.0;
}

void swimming_haze(inout Haze haze, vec3 offset, vec3 direction) {
    if (u_murk.w == 0.0) return;
    vec3 murk = u_murk.rgb * (u_ambient + u_sunlight * max(u_to_sun.y, 0.0)) * (1.0 + 0.7 * direction.y);
    float distance_m = length(offset * 0.001) * 1000.0;
    float to_surface_m = u_murk.w / max(direction.y, 0.001);
    if (to_surface_m < distance_m) {
        distance_m = to_surface_m;
        vec4 ripples = ripples_over(direction.xz * distance_m, vec2(17.0, -11.0));
        // The sky shows only within 49 degrees of the normal. Outside that window, the surface mirrors the murk.
        float window = smoothstep(0.55, 0.72, direction.y + 0.6 * dot(ripples.yz, direction.xz));
        haze = Haze(haze.transmittance * window, mix(murk * (1.5 + 1.5 * ripples.w), haze.inscatter, window));
    }
    vec3 clear = exp(-distance_m * u_extinction.rgb);
    haze = Haze(haze.transmittance * clear, mix(murk, haze.inscatter, clear));
}
