//! The heights at a fixed set of places, as modifiers are laid on the ground one after another. Only the bake uses it.

use farfield_formats::features::modifiers::BakedModifier;
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::planets::Sphere;
use farfield_formats::world::{Area, Site, Terrain};
use glam::{DVec2, DVec3};

use super::{Heightfield, SamplePoints};
use crate::Generator;

/// Holds any place that a modifier can reach.
const EVERYWHERE: Area = Area { min: [-1e20; 2], max: [1e20; 2] };

/// Calls its second argument, once each, with the index of every probe of interest in an area. It may add others.
pub type ProbeSearch<'a> = &'a dyn Fn(Area, &mut dyn FnMut(usize));

/// Places whose heights are kept up to date. Each has the bits that [`Generator::height_at`] would give it.
///
/// A generator asks every modifier about a place. Here a modifier is applied once, to just the places that it reaches.
pub struct Probes {
    /// The ground with no modifiers.
    bare: Generator,
    probes: Vec<Probe>,
    /// Holds them all, as seen from any site.
    area: Area,
    field: Heightfield,
}

struct Probe {
    site: Site,
    /// X and Z, counted from the site.
    at_m: DVec2,
    /// On a planet, the unit vector through it in the planet's axes.
    direction: DVec3,
}

impl Probes {
    /// Probes on generated ground, at X and Z that count from a site. They are fastest if neighbours come together.
    pub fn new(
        sphere: Option<Sphere>,
        terrain: &Terrain,
        places: impl Iterator<Item = (Site, DVec2)>,
    ) -> Self {
        let mut bare = Generator::on(sphere, terrain);
        let (mut probes, mut field) = (Vec::new(), Heightfield::default());
        let mut area = if sphere.is_some() { EVERYWHERE } else { Area::default() };
        for (site, at_m) in places {
            bare = bare.at_site(site);
            let direction = bare.space().axes() * bare.space().up_at(at_m);
            probes.push(Probe { site, at_m, direction });
            field.heights_m.push(bare.height_at(at_m.x, at_m.y));
            area = area.and(Area::around(at_m, 0.0));
        }
        field.ribs = vec![0.0; probes.len()];
        Self { bare, probes, area, field }
    }

    /// Lays one more modifier on top. `search` is given areas that count from the modifier's site. A probe that it
    /// leaves out has a wrong height from then on.
    pub fn add(&mut self, modifier: &BakedModifier<RasterPyramid>, search: ProbeSearch) {
        let (sampler, probes) = (self.bare.sampler_of(modifier), &self.probes);
        let visit = |area: Area, each: &mut dyn FnMut(usize, DVec2)| {
            search(area, &mut |index| {
                let Probe { site, at_m, direction } = probes[index];
                let is_foreign = sampler.space.is_round() && site != modifier.site_deg;
                let place = if is_foreign { sampler.space.place_toward(direction) } else { at_m };
                if area.contains(place) {
                    each(index, place);
                }
            });
        };
        let points = SamplePoints::searched(probes.len(), 0.0, self.area, Box::new(visit));
        sampler.shape(&points, &mut self.field, &|grid| {
            self.bare.generated_heights_m(&sampler.space, grid)
        });
    }

    /// The height of each probe.
    pub fn heights_m(&self) -> &[f32] {
        &self.field.heights_m
    }
}
