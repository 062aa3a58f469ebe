//! The fields of a planet.

use farfield_formats::features::planets::{Planet, Tessellation};
use farfield_formats::features::sea::Sea;
use farfield_formats::world::{ALTITUDE_M, Layer, SHARE, Site};
use farfield_samples::PLANETS;

use super::show_planet;
use crate::editor::action::Action;
use crate::editor::builtin::terrain::preset_buttons;
use crate::editor::document::{Edit, set};
use crate::editor::plugin::InspectorContext;
use crate::editor::property_grid::{Field, PropertyGrid, Unit, edited, field};

/// A layer or a mask that is wider than this share of the radius makes continents.
const CONTINENTAL: f32 = 0.05;

pub(super) fn fields(
    grid: &mut PropertyGrid,
    InspectorContext { scene, state, .. }: InspectorContext,
    after: &mut Vec<Action>,
) -> Option<Edit> {
    let (mut sea, here) = (scene.sea, state.viewport.controls.view(String::new()).site_deg);
    preset_buttons(grid, &PLANETS, after);
    let planet = edited(&scene.planet, |planet| {
        let caption = ("Round world", "Without this, the world is flat and endless");
        grid.optional(caption, planet, |grid, planet| {
            after.extend(grid.buttons([("Show the whole planet", true)]).map(|_| show_planet()));
            size(grid, planet, sea.as_mut());
            mesh(grid, &mut planet.mesh);
            looks(grid, planet);
            home(grid, &mut planet.home_deg, here);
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

fn size(grid: &mut PropertyGrid, planet: &mut Planet, sea: Option<&mut Sea>) {
    grid.number(
        ("Radius", "The continents and the air grow with it. Smaller landforms keep their size"),
        field!(planet.radius_m),
        Planet::RADIUS_M,
        Unit::Metres,
    );
    grid.number(
        ("Roughness", "Multiplies the heights of all layers"),
        field!(planet.roughness),
        Planet::ROUGHNESS,
        Unit::Plain,
    );
    if let Some(sea) = sea {
        grid.number(
            ("Sea level", "The height of the ocean"),
            field!(sea.level_m),
            ALTITUDE_M,
            Unit::Metres,
        );
    }
}

/// `here` is under the camera.
fn home(grid: &mut PropertyGrid, home: &mut Site, here: Site) {
    grid.section("Home");
    grid.note("From here the skies are as they are painted. Elsewhere it is another time of day.");
    grid.latitude_and_longitude(home);
    if grid.buttons([("Set home under the camera", true)]).is_some() {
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

fn mesh(grid: &mut PropertyGrid, mesh: &mut Tessellation) {
    let halvings = mesh.halvings().unwrap_or(5);
    let meshes = [
        (Tessellation::Chunks, "Chunks, to any detail"),
        (Tessellation::Cube(halvings), "Fixed cube"),
        (Tessellation::Icosphere(halvings), "Fixed icosphere"),
        (Tessellation::LatLong(halvings), "Fixed latitude-longitude"),
    ];
    grid.choice(
        ("Mesh", "A fixed mesh is for a planet that is only seen from afar"),
        Field::new(mesh, Tessellation::Chunks),
        &meshes,
    );
    if let Tessellation::Cube(halvings)
    | Tessellation::Icosphere(halvings)
    | Tessellation::LatLong(halvings) = mesh
    {
        grid.number(
            ("Halvings", "Each makes four triangles of one"),
            halvings,
            Tessellation::HALVINGS,
            Unit::Plain,
        );
    }
}

fn looks(grid: &mut PropertyGrid, planet: &mut Planet) {
    grid.section("Climate");
    grid.number(
        (
            "Ice from",
            "The latitude where the highest zone reaches the sea. At 90 there are no caps",
        ),
        field!(planet.ice_deg),
        Planet::ICE_DEG,
        Unit::Degrees,
    );
    grid.number(
        ("Deserts", "How far the lowest zone spreads over the second"),
        field!(planet.deserts),
        SHARE,
        Unit::Plain,
    );
    grid.section("Atmosphere");
    grid.number(
        ("Air height", "Where the glow of the limb ends"),
        field!(planet.air_height_m),
        Planet::AIR_HEIGHT_M,
        Unit::Metres,
    );
    grid.number(
        ("Air density", "1 is the Earth's. With none, the sky is black from the ground too"),
        field!(planet.air_density),
        Planet::AIR_DENSITY,
        Unit::Plain,
    );
    grid.colour(
        ("Air colour", "What the air scatters. Sunsets have the rest"),
        field!(planet.air_colour),
    );
    grid.number(
        ("Cloud cover", "Of the shell that is seen from above"),
        field!(planet.cloud_cover),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Cloud drift", "Degrees a second"),
        field!(planet.cloud_deg_per_s),
        Planet::CLOUD_DEG_PER_S,
        Unit::Fine,
    );
}
