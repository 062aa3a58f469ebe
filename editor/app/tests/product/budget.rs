//! The Budget panel's figures, beside what is really sent and fetched.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use farfield_engine::{Controls, Engine, forecast};
use farfield_player::{Loader, Offscreen};

use super::graphics::advance;
use super::session::Session;
use super::*;
use farfield_formats::features::FeatureSet;

/// Of a size such as "12.3 kB".
fn bytes_in(text: &str) -> f64 {
    let [unit, number] = [0, 1].map(|back| text.rsplit(' ').nth(back).unwrap());
    number.parse::<f64>().unwrap()
        * 1000_f64.powi(["B", "kB", "MB"].iter().position(|known| *known == unit).unwrap() as i32)
}

#[test]
fn the_panel_adds_up_to_what_publish_writes_and_leads_to_each_asset() {
    let dir = TestDir::new();
    dir.run("new glen --from valley");
    write_model(&dir);
    dir.run("import glen box.obj --fit");
    let report = dir.run("publish glen --out site");
    let published: f64 = report
        .split(['(', ','])
        .skip(1)
        .map(|part| bytes_in(part.split(" of ").next().unwrap()))
        .take(2)
        .sum();

    let mut session = Session::open(&dir, "glen");
    session.click(&["Budget"]);
    let model = session.wait_for("box.obj: ");
    let parts =
        ["The player: ", "Settings and places: ", "box.obj: ", "Glen (painted): ", "The poster: "]
            .map(|name| bytes_in(&session.wait_for(name)));
    let [first, full, all] = ["First picture: ", "Full picture: ", "Everything: "]
        .map(|name| bytes_in(&session.wait_for(name)));
    assert!(
        (all - published).abs() < 300.0 && (all - parts.iter().sum::<f64>()).abs() < 300.0,
        "{all} {published} {parts:?}"
    );
    let deferred: f64 = (dir.bake_folder("glen").manifest.features().iter())
        .filter(|&feature| FeatureSet::DEFERRED.contains(feature))
        .map(|feature| bytes_in(&session.wait_for(&format!("{}: ", feature.title()))))
        .sum();
    assert!(
        (first - (parts[0] - deferred) - parts[1] - parts[4]).abs() < 200.0,
        "{first} {deferred} {parts:?}"
    );
    assert!(first < full && full <= all);
    session.wait_for(&format!("{:.1} s", 0.3 + first * 8.0 / 2e6));

    session.click(&[&model, "Inspector"]);
    session.wait_for("8 triangles");
    session.click(&["Budget", "Replay at 16 Mbit/s"]);
    session.wait_for("At 16 Mbit/s");
    session.wait_for("Viewport");
    session.click(&["End the replay"]);
    assert!(session.has("Raise"));
}

#[test]
#[ignore = "needs OpenGL: run ./dev test"]
fn the_forecast_is_close_to_what_the_engine_fetches() {
    let (dir, offscreen, size_px) = (TestDir::new(), Offscreen::new().unwrap(), [640, 360]);
    for name in ["valley", "models", "materials"] {
        let mut baked = dir.bake(name);
        baked.manifest.scatter_layers.clear();
        let mut controls = Controls::new(&baked.manifest);
        controls.follow_floor(farfield_world::Floor::new(&baked.land, baked.manifest.sea));
        let foreseen =
            forecast(&baked.manifest, &controls, size_px, |id| Some(baked.blobs[&id].to_vec()));

        let (fetched, blobs) = (Arc::new(Mutex::new(BTreeSet::new())), baked.blobs.clone());
        let noted = fetched.clone();
        let fetch = move |id| {
            noted.lock().unwrap().insert(id);
            Ok(blobs[&id].to_vec())
        };
        let mut loader = Loader::new(Arc::new(fetch), || {});
        let mut engine = Engine::new(offscreen.gpu().clone(), baked.manifest).unwrap();
        while advance(&mut engine, &mut loader, controls.camera, size_px) {}
        let bytes = |ids: &BTreeSet<_>| ids.iter().map(|id| baked.blobs[id].len()).sum::<usize>();
        let (foreseen, fetched) = (bytes(&foreseen), bytes(&fetched.lock().unwrap()));
        assert!(
            fetched > 10_000 && foreseen.abs_diff(fetched) < fetched / 5,
            "{name}: {foreseen} for {fetched}"
        );
    }
}
