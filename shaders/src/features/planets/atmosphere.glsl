// A planet's air, its shell of cloud and its climate. Lengths are in radii, and need highp.
#include "features/planets/scattering.glsl"

uniform mat4 u_planet_from_offset;
// The noise at which cloud begins, how far the shell has turned, and the share of its lattice that it has slid.
uniform vec3 u_shell;
// How far the painted sky has taken the place of all this.
uniform float u_landed;
// One over the sine of the latitude of the ice, and the noise under which land is desert.
uniform vec2 u_climate;

// In heights of the air.
const float SHELL_HEIGHT = 0.08;

vec3 in_planet(vec3 direction) {
    return (u_planet_from_offset * vec4(direction, 0.0)).xyz;
}

// Noise of a point in space: three projections, weighed by the way that the sphere faces there.
vec4 solid_noise(vec3 point, vec3 facing) {
    vec3 weights = normalize(facing * facing * facing * facing);
    return (texture2D(u_noise, point.yz) * 2.0 - 1.0) * weights.x
        + (texture2D(u_noise, point.zx + 0.31) * 2.0 - 1.0) * weights.y
        + (texture2D(u_noise, point.xy + 0.67) * 2.0 - 1.0) * weights.z;
}

// How cold it is, which is 1 at the edge of the ice; how moist; and a variation of tone.
vec3 climate_at(vec3 outward) {
    vec3 point = in_planet(outward);
    vec4 broad = solid_noise(point * 0.21, point);
    vec4 middle = solid_noise(point * 1.3, point);
    vec4 fine = solid_noise(point * 11.0, point);
    float latitude = abs(point.y + 0.07 * broad.w + 0.05 * middle.x + 0.015 * fine.x) * u_climate.x;
    // Air sinks, and is dry, a third of the way to the ice.
    float belt = exp(-25.0 * (latitude - 0.4) * (latitude - 0.4));
    return vec3(pow(latitude, 5.0), broad.x + 0.3 * middle.w + 0.12 * fine.w + 0.12 - 0.35 * belt - u_climate.y, 0.6
        * middle.x + 0.4 * fine.x);
}

// The point of the turning shell that lies above `outward`.
vec3 shell_point(vec3 outward) {
    vec3 point = in_planet(outward);
    point.xz *= mat2(cos(u_shell.y), sin(u_shell.y), -sin(u_shell.y), cos(u_shell.y));
    return point;
}

// The broad winds at a point of the shell.
vec4 gyres_at(vec3 point) {
    return solid_noise(point * 0.085 + u_shell.z, point);
}

// How far over its threshold the shell is at a point. `gyres` may be those of a point nearby.
float shell_mass(vec3 point, vec4 gyres) {
    // Winds draw the clouds out from east to west, and curl them.
    vec3 bent = point * vec3(1.0, 1.45, 1.0) + 0.2 * gyres.wyz;
    vec4 banks = solid_noise(bent * 0.36, point);
    vec4 clumps = solid_noise(bent * 1.7 + 0.012 * banks.yzw - u_shell.z, point);
    vec4 puffs = solid_noise(point * 9.0, point);
    return 0.72 * banks.x + 0.45 * clumps.x + 0.3 * clumps.w + 0.3 * puffs.x + 0.25 * puffs.w - u_shell.x;
}

float shell_opacity(float mass) {
    return 1.0 - exp(-max(mass, 0.0) * (1.0 + 7.0 * max(mass, 0.0)));
}

// The shell and the air, as far as `far` along a ray.
Haze air_along(vec3 direction, float far) {
    vec2 shell = crossing(direction, 1.0 + u_air.w * SHELL_HEIGHT);
    float to_shell = shell.x > 0.0 ? shell.x : shell.y;
    vec3 over = normalize(u_planet.xyz + direction * to_shell);
    vec3 point = shell_point(over);
    vec4 gyres = gyres_at(point);
    float mass = shell_mass(point, gyres);
    float cosine = dot(over, u_to_sun);
    // A cloud that thins towards the sun is lit on that side.
    vec3 sunward = shell_point(over + (u_to_sun - over * cosine) * 0.002);
    float facing = clamp((mass - shell_mass(sunward, gyres)) * 1.2, -0.2, 0.2);
    vec3 cloud = u_sunlight * sun_through_air(1.0 + u_air.w * SHELL_HEIGHT, cosine)
        * max(cosine * 0.55 + 0.24 + facing * 0.6, 0.0) * smoothstep(-0.1, 0.03, cosine);
    cloud = (cloud + u_ambient * dusk(cosine)) * (shell.x > 0.0 ? 0.68 : 0.45);
    // It dissolves as the eye passes through.
    float cover = float(to_shell < far) * shell_opacity(mass) * smoothstep(0.0, u_air.w * SHELL_HEIGHT, to_shell);

    vec3 clear, scattered;
#ifdef VERTEX_SCATTERING
    // Multisampling shades points outside the triangle, where these can be negative.
    clear = max(v_clear, 0.0);
    scattered = max(v_scattered, 0.0);
#else
    scatter(direction, far, u_to_sun, clear, scattered);
#endif
    return Haze(clear * (1.0 - cover), cloud * cover * clear + scattered * u_sunlight);
}
