// The share of the ground at the last place that is a river's gravel, and so has no zone.
float gravel = 0.0;

// `middle`, `fine` and `grit` are noise at three scales.
void fresh_water_splat_weights(inout vec4 zones, inout float cliff, Terrain terrain, vec4 middle, vec4 fine, vec4 grit) {
    // The sea covers a river's mouth with its own bed.
    wetness *= u_sea.y > 0.0 ? smoothstep(-1.0, 0.0, terrain.over_sea_m) : 1.0;
    // No gravel stays on bare rock.
    gravel = smoothstep(GREEN + 0.06, GRAVEL - 0.06, wetness + 0.1 * grit.x + 0.08 * fine.w) * (1.0 - cliff);
    zones *= 1.0 - gravel;
    beach *= 1.0 - gravel;
}
