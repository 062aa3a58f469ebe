// A planet's air, its shell of cloud and its climate. Lengths are in radii, and need highp.

// The eye from the centre, and the radii in a metre.
uniform vec4 u_planet;
uniform mat4 u_planet_from_offset;
// The optical depth straight up, and the height of the air.
uniform vec4 u_air;
// The noise at which cloud begins, how far the shell has turned, and the share of its lattice that it has slid.
uniform vec3 u_shell;
// How far the painted sky has taken the place of all this.
uniform float u_landed;
// One over the sine of the latitude of the ice, and the noise under which land is desert.
uniform vec2 u_climate;

// In heights of the air.
const float SHELL_HEIGHT = 0.08;
const float SCALE_HEIGHT = 0.16;

vec3 in_planet(vec3 direction) {
    return (u_planet_from_offset * vec4(direction, 0.0)).xyz;
}

// Where a ray from the eye enters and leaves a sphere around the centre. Both are negative if it misses.
vec2 crossing(vec3 direction, float radius) {
    float middle = -dot(u_planet.xyz, direction);
    vec3 closest = u_planet.xyz + direction * middle;
    float squared = radius * radius - dot(closest, closest);
    return squared < 0.0 ? vec2(-1.0) : middle + vec2(-1.0, 1.0) * sqrt(squared);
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

// How far over its threshold the shell is, above `outward`.
float shell_mass(vec3 outward) {
    vec3 point = in_planet(outward);
    point.xz *= mat2(cos(u_shell.y), sin(u_shell.y), -sin(u_shell.y), cos(u_shell.y));
    // Winds draw the clouds out from east to west, and curl them.
    vec4 gyres = solid_noise(point * 0.085 + u_shell.z, point);
    vec3 bent = point * vec3(1.0, 1.45, 1.0) + 0.2 * gyres.wyz;
    vec4 banks = solid_noise(bent * 0.36, point);
    vec4 clumps = solid_noise(bent * 1.7 + 0.012 * banks.yzw - u_shell.z, point);
    vec4 puffs = solid_noise(point * 9.0, point);
    return 0.72 * banks.x + 0.45 * clumps.x + 0.3 * clumps.w + 0.3 * puffs.x + 0.25 * puffs.w - u_shell.x;
}

float shell_opacity(float mass) {
    return 1.0 - exp(-max(mass, 0.0) * (1.0 + 7.0 * max(mass, 0.0)));
}

// What is left of the sun so far from the centre, where it stands at that cosine from the zenith.
// The column of air is Chapman's function, as Schüler 2012 approximates it.
vec3 sun_through_air(float radius, float cosine) {
    float scale = u_air.w * SCALE_HEIGHT;
    float level = sqrt(1.5708 / scale);
    float column = exp(min((1.0 - radius) / scale, 0.0)) * level / ((level - 1.0) * abs(cosine) + 1.0);
    if (cosine < 0.0) column = 2.0 * level * exp(min((1.0 - radius * sqrt(1.0 - cosine * cosine)) / scale, 9.0))
        - column;
    // A high sun loses less than its column takes, since light that is scattered once is not lost.
    return exp(-u_air.xyz * column * mix(1.1, 0.5, smoothstep(0.0, 0.3, cosine)));
}

// The share of the sky's light that is left where the sun stands at that cosine.
float dusk(float cosine) {
    return 0.005 + 0.2 * smoothstep(-0.22, 0.1, cosine) + 0.8 * smoothstep(-0.1, 0.6, cosine);
}

// The shell and the air, as far as `far` along a ray (Nishita et al. 1993).
Haze air_along(vec3 direction, float far) {
    vec2 shell = crossing(direction, 1.0 + u_air.w * SHELL_HEIGHT);
    float to_shell = shell.x > 0.0 ? shell.x : shell.y;
    vec3 over = normalize(u_planet.xyz + direction * to_shell);
    float mass = shell_mass(over);
    float cosine = dot(over, u_to_sun);
    // A cloud that thins towards the sun is lit on that side.
    float facing = clamp((mass - shell_mass(over + (u_to_sun - over * cosine) * 0.002)) * 1.2, -0.2, 0.2);
    vec3 cloud = u_sunlight * sun_through_air(1.0 + u_air.w * SHELL_HEIGHT, cosine)
        * max(cosine * 0.55 + 0.24 + facing * 0.6, 0.0) * smoothstep(-0.1, 0.03, cosine);
    cloud = (cloud + u_ambient * dusk(cosine)) * (shell.x > 0.0 ? 0.68 : 0.45);
    // It dissolves as the eye passes through.
    float cover = float(to_shell < far) * shell_opacity(mass) * smoothstep(0.0, u_air.w * SHELL_HEIGHT, to_shell);

    vec2 span = clamp(crossing(direction, 1.0 + u_air.w), 0.0, far);
    float stride = (span.y - span.x) / 10.0;
    float ahead = dot(direction, u_to_sun);
    float phase = 0.11 * (1.0 + ahead * ahead) + 0.04 / (1.05 - ahead);
    vec3 clear = vec3(1.0);
    vec3 scattered = vec3(0.0);
    for (int index = 0; index < 10; index++) {
        vec3 place = u_planet.xyz + direction * (span.x + stride * (float(index) + 0.5));
        float radius = length(place);
        float density = max(exp(min((1.0 - radius) / (u_air.w * SCALE_HEIGHT), 0.0)) - 0.002, 0.0);
        vec3 passed = clear * exp(-u_air.xyz * density * stride / (u_air.w * SCALE_HEIGHT));
        cosine = dot(place, u_to_sun) / radius;
        // Light that has scattered before has the air's own colour.
        scattered += (clear - passed) * (sun_through_air(radius, cosine) * phase + 0.14 * (dusk(cosine) - 0.004)
            * pow(normalize(u_air.xyz + 0.00001), vec3(2.0)));
        clear = passed;
    }
    return Haze(clear * (1.0 - cover), cloud * cover * clear + scattered * u_sunlight);
}
