//! What `check` and the editor say of plants that cannot be drawn as they are asked for.

use super::*;

fn baked_with(layer: &str, memory_mb: u16) -> Baked {
    let scatter = format!(r#"scatter: [(id: 0, name: "Wood", {layer})]"#);
    TestFolder::new().bake_text(&format!("{scatter}, drawing: (memory_mb: {memory_mb})")).unwrap()
}

#[test]
fn an_ordinary_wood_gets_no_warning() {
    let baked = baked_with("kind: Plant(), rules: (per_hectare: 310)", 256);
    assert_eq!(baked.warnings, [""; 0]);
    assert_eq!(baked.manifest.scatter_layers[0].scatter.rules.per_hectare, 310.0);
}

#[test]
fn things_that_would_overlap_past_the_limit_are_thinned_and_the_layer_is_named() {
    for rules in ["sizes: (1000, 1000)", "per_hectare: 100000"] {
        let baked = baked_with(&format!("kind: Plant(), rules: ({rules})"), 2048);
        let (layer, warning) = (baked.manifest.scatter_layers[0], &baked.warnings[0]);
        let rules = layer.scatter.rules;
        let radius_m = layer.extent_m[0] * (rules.sizes[0] + rules.sizes[1]) / 2.0;
        let overlap = rules.per_hectare / 1e4 * std::f32::consts::PI * radius_m * radius_m;
        assert!((overlap - 32.0).abs() < 0.1 || rules.per_hectare == 0.01, "{overlap}");
        assert!(warning.starts_with("the scatter layer \"Wood\"") && warning.contains("thinned"));
    }
}

#[test]
fn plants_that_outgrow_their_memory_get_a_warning_until_it_is_raised() {
    let layer = "kind: Plant(), rules: (per_hectare: 1500, cover: 1)";
    let warning_at = |memory_mb| baked_with(layer, memory_mb).warnings.concat();
    let (least, some) = (warning_at(64), warning_at(128));
    assert!(least.contains("`memory_mb: 64`") && least.contains("thins them to"), "{least}");
    assert!(some.contains("less far") && !some.contains("thins"), "{some}");
    let advised_mb = some.trim_end_matches('`').rsplit(' ').next().unwrap().parse().unwrap();
    assert!(warning_at(advised_mb).is_empty() && !warning_at(advised_mb - 32).is_empty());
}
