//! The fields of a planet.

use farfield_formats::world::{ALTITUDE_M, Layer, Planet, SHARE, Sea, Site, Tessellation};
use farfield_samples::PLANETS;

use super::show_planet;
use crate::editor::action::Action;
use crate::editor::builtin::terrain::preset_buttons;
use crate::editor::document::{Edit, set};
use crate::editor::form::{Field, Form, Unit, edited, field};
use crate::editor::plugin::InspectorContext;

/// A layer or a mask that is wider than this share of the radius makes continents.
const CONTINENTAL: f32 = 0.05;

pub(super) fn fields(
    form: &mut Form,
    InspectorContext { scene, state, .. }: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    let (mut sea, here) = (scene.sea, state.viewport.controls.view(String::new()).site_deg);
    preset_buttons(form, &PLANETS, after);
    let planet = edited(&scene.planet, |planet| {
        let caption = ("Round world", "Without this, the world is flat and endless");
        form.optional(caption, planet, |form, planet| {
            after.extend(form.buttons([("Show the whole planet", true)]).map(|_| show_planet()));
            size(form, planet, sea.as_mut());
            mesh(form, &mut planet.mesh);
            looks(form, planet);
            home(form, &mut planet.home_deg, here);
        });
    });
    let resized = planet.map(|mut planet| {
        let mut layers = scene.terrain.layers.clone();
        if let Some((before, now)) = scene
            .planet
            .zip(planet.as_mut())
            .filter(|(before, now)| before.radius_m != now.radius_m)
        {
            grow(&mut layers, before.radius_m, now);
        }
        let layers = scene.ids::<Layer>().iter().copied().zip(layers);
        Edit::Together(vec![set!(planet = planet), Edit::replace_each(layers)])
    });
    resized.or((sea != scene.sea).then(|| set!(sea = sea)))
}

fn size(form: &mut Form, planet: &mut Planet, sea: Option<&mut Sea>) {
    form.number(
        ("Radius", "The continents and the air grow with it. Smaller landforms keep their size"),
        field!(planet.radius_m),
        Planet::RADIUS_M,
        Unit::Metres,
    );
    form.number(
        ("Roughness", "Multiplies the heights of all layers"),
        field!(planet.roughness),
        Planet::ROUGHNESS,
        Unit::Plain,
    );
    if let Some(sea) = sea {
        form.number(
            ("Sea level", "The height of the ocean"),
            field!(sea.level_m),
            ALTITUDE_M,
            Unit::Metres,
        );
    }
}

/// `here` is under the camera.
fn home(form: &mut Form, home: &mut Site, here: Site) {
    form.section("Home");
    form.note("From here the skies are as they are painted. Elsewhere it is another time of day.");
    form.latitude_and_longitude(home);
    if form.buttons([("Set home under the camera", true)]).is_some() {
        *home = here;
    }
}

/// Scales the air and the continents with the radius, which was `before_m`.
fn grow(layers: &mut [Layer], before_m: f32, planet: &mut Planet) {
    let ratio = planet.radius_m / before_m;
    planet.air_height_m = (planet.air_height_m * ratio)
        .clamp(*Planet::AIR_HEIGHT_M.start(), *Planet::AIR_HEIGHT_M.end());
    for Layer { resolution_m, mask, .. } in layers {
        let sizes_m = [resolution_m].into_iter().chain(mask.as_mut().map(|mask| &mut mask.size_m));
        for size_m in sizes_m.filter(|size_m| **size_m > before_m * CONTINENTAL) {
            *size_m = (*size_m * ratio).min(*Layer::RESOLUTION_M.end());
        }
    }
}

fn mesh(form: &mut Form, mesh: &mut Tessellation) {
    let halvings = mesh.halvings().unwrap_or(5);
    let meshes = [
        (Tessellation::Chunks, "Chunks, to any detail"),
        (Tessellation::Cube(halvings), "Fixed cube"),
        (Tessellation::Icosphere(halvings), "Fixed icosphere"),
        (Tessellation::LatLong(halvings), "Fixed latitude-longitude"),
    ];
    form.choice(
        ("Mesh", "A fixed mesh is for a planet that is only seen from afar"),
        Field::new(mesh, Tessellation::Chunks),
        &meshes,
    );
    if let Tessellation::Cube(halvings)
    | Tessellation::Icosphere(halvings)
    | Tessellation::LatLong(halvings) = mesh
    {
        form.number(
            ("Halvings", "Each makes four triangles of one"),
            halvings,
            Tessellation::HALVINGS,
            Unit::Plain,
        );
    }
}

fn looks(form: &mut Form, planet: &mut Planet) {
    form.section("Climate");
    form.number(
        (
            "Ice from",
            "The latitude where the highest zone reaches the sea. At 90 there are no caps",
        ),
        field!(planet.ice_deg),
        Planet::ICE_DEG,
        Unit::Degrees,
    );
    form.number(
        ("Deserts", "How far the lowest zone spreads over the second"),
        field!(planet.deserts),
        SHARE,
        Unit::Plain,
    );
    form.section("Atmosphere");
    form.number(
        ("Air height", "Where the glow of the limb ends"),
        field!(planet.air_height_m),
        Planet::AIR_HEIGHT_M,
        Unit::Metres,
    );
    form.number(
        ("Air density", "1 is the Earth's. With none, the sky is black from the ground too"),
        field!(planet.air_density),
        Planet::AIR_DENSITY,
        Unit::Plain,
    );
    form.colour(
        ("Air colour", "What the air scatters. Sunsets have the rest"),
        field!(planet.air_colour),
    );
    form.number(
        ("Cloud cover", "Of the shell that is seen from above"),
        field!(planet.cloud_cover),
        SHARE,
        Unit::Plain,
    );
    form.number(
        ("Cloud drift", "Degrees a second"),
        field!(planet.cloud_deg_per_s),
        Planet::CLOUD_DEG_PER_S,
        Unit::Fine,
    );
}
