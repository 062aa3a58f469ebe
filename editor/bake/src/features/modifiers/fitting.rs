//! Fits a run of features, each to the ground that those before it make.
//!
//! Where a feature meets the ground does not depend on the ground. So all such places are gathered first, and each
//! feature, once it is fitted, updates the heights of the later ones that it reaches. No feature is asked about a
//! place that it does not touch.

use std::sync::Arc;

use farfield_formats::document::Modifier;
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{BakedModifier, Shape};
use farfield_world::Generator;
use farfield_world::features::modifiers::Probes;
use farfield_world::space::Space;
use glam::{DVec2, Vec3Swizzles};

use super::anchors::{Anchors, EarlierAnchors};
use super::chunks::Packed;
use super::kd_tree::{FoundPlace, KdTree};
use super::pinning::{self, Pins, Want};
use super::stack::Fitted;
use super::{Painting, Stack};
use crate::Library;

/// A feature that is to be fitted.
pub(super) struct Unfitted<'a> {
    /// Its place among the scene's features.
    index: usize,
    feature: &'a Modifier,
    shape: Shape<RasterPyramid>,
    /// Those of a pinned pin, stamp or path.
    pins: Option<Pins>,
    /// A layer of paint, as it was saved.
    painting: Option<Arc<Painting>>,
    /// Where it needs the height of the ground under it. Paint samples that for itself.
    probes_m: Vec<DVec2>,
    anchors: Vec<Want>,
}

impl<'a> Unfitted<'a> {
    /// `shape` is the feature's own, with its data from `library`.
    pub(super) fn new(
        index: usize,
        feature: &'a Modifier,
        shape: Shape<RasterPyramid>,
        library: &Library,
    ) -> Self {
        let pins = if feature.pinned { Pins::of(&shape) } else { None };
        let painting = match &feature.shape {
            Shape::Paint(file) => Some(
                file.as_ref().and_then(|file| library.painting(file)).cloned().unwrap_or_default(),
            ),
            _ => None,
        };
        let probes_m = match (&pins, &shape) {
            (Some(pins), _) => pins.places.iter().map(|place| place.xz()).collect(),
            (None, Shape::Path(path)) => {
                path.points_m.iter().map(|&[x, _, z]| DVec2::new(x, z)).collect()
            }
            (None, _) => Vec::new(),
        };
        let anchors = match (&pins, &painting) {
            (Some(pins), _) => pins.anchors(),
            (None, Some(painting)) if feature.pinned => painting.anchors(),
            (None, _) => Vec::new(),
        };
        Self { index, feature, shape, pins, painting, probes_m, anchors }
    }

    /// Brings a layer of paint back to its pins, on the ground `below` it.
    fn refit_paint(&mut self, below: &Generator, earlier: EarlierAnchors) {
        let Some(painting) = &mut self.painting else { return };
        let earlier = if self.feature.pinned { earlier.to_vec() } else { Vec::new() };
        if let Some(refitted) = painting.refitted(below, &earlier, self.feature.pinned) {
            *painting = Arc::new(refitted);
        }
        self.shape = Shape::Paint(Some(painting.pyramid.clone()));
    }

    /// `ground_m` has the height under each of its probes.
    fn fit(self, ground_m: &[f32], earlier: EarlierAnchors, library: &Library) -> Fitted {
        let Self { index, feature, mut shape, pins, painting, anchors, .. } = self;
        let bumps = match pins {
            Some(pins) => pins.bumps(ground_m, earlier),
            None => pinning::rest_on(&mut shape, ground_m),
        };
        let packed = match (&painting, &feature.shape) {
            (Some(painting), _) => Some(Arc::new(Packed::of(&painting.pyramid))),
            (None, Shape::Heightmap(map)) => {
                library.heightmap(map).map(|baked| baked.packed.clone())
            }
            (None, _) => None,
        };
        let modifier =
            BakedModifier { site_deg: feature.site_deg, bumps, shape, replaces: feature.pinned };
        Fitted {
            index,
            source: feature.shape.clone(),
            pinned: feature.pinned,
            modifier,
            packed,
            painting,
            anchors,
        }
    }
}

/// The ground at the probes of all features that are still to be fitted.
struct ProbeHeights {
    /// In the order of the tree's slots.
    probes: Probes,
    tree: KdTree,
    /// The slot of each probe, in the order of their features.
    slots: Vec<usize>,
    /// How many of those have been read, and need no more updates.
    taken: usize,
}

impl ProbeHeights {
    /// With no feature on it yet. `spaces` are those of the `features`.
    fn new(stack: &Stack, features: &[Unfitted], spaces: &[Space]) -> Self {
        let places: Vec<(usize, DVec2)> = (features.iter().enumerate())
            .flat_map(|(feature, next)| next.probes_m.iter().map(move |&at_m| (feature, at_m)))
            .collect();
        let tree = KdTree::new(places.iter().map(|&(feature, at_m)| (&spaces[feature], at_m)));
        let mut slots = vec![0; places.len()];
        tree.indices().enumerate().for_each(|(slot, index)| slots[index] = slot);
        let in_slots = tree.indices().map(|index| {
            let (feature, at_m) = places[index];
            (features[feature].feature.site_deg, at_m)
        });
        let probes = Probes::new(stack.sphere, &stack.terrain, in_slots);
        Self { probes, tree, slots, taken: 0 }
    }

    /// Lays a feature on top. `space` is that of its site.
    fn add(&mut self, modifier: &BakedModifier<RasterPyramid>, space: &Space) {
        self.probes.add(modifier, &|area, each| {
            self.tree.visit(space, area, |FoundPlace { index, slot }| {
                if index >= self.taken {
                    each(slot);
                }
            });
        });
    }

    /// The heights at the next `count` probes.
    fn take_heights_m(&mut self, count: usize) -> Vec<f32> {
        let slots = &self.slots[self.taken..][..count];
        self.taken += count;
        slots.iter().map(|&slot| self.probes.heights_m()[slot]).collect()
    }
}

impl Stack {
    /// Fits `features`, in order, on top of those that are fitted.
    pub(super) fn extend(&mut self, features: Vec<Unfitted>, library: &Library) {
        let sites = (self.fitted.iter().map(|fitted| fitted.modifier.site_deg))
            .chain(features.iter().map(|unfitted| unfitted.feature.site_deg));
        let spaces: Vec<Space> = sites.map(|site| Space::at(self.sphere, site)).collect();
        let held = (self.fitted.iter().map(|fitted| &fitted.anchors[..]))
            .chain(features.iter().map(|unfitted| &unfitted.anchors[..]));
        let anchors = Anchors::new(spaces.iter().copied().zip(held));

        let mut ground = ProbeHeights::new(self, &features, &spaces[self.fitted.len()..]);

        // Features are laid on `ground` and on `below` only when a later one needs that.
        let mut below = Generator::on(self.sphere, &self.terrain);
        let (mut laid_on_ground, mut laid_on_below) = (0, 0);
        for mut next in features {
            let rank = self.fitted.len();
            if next.painting.is_some() {
                self.fitted[laid_on_below..].iter().for_each(|under| below.add(&under.modifier));
                (below, laid_on_below) = (below.at_site(next.feature.site_deg), rank);
                next.refit_paint(&below, anchors.before(rank));
            }
            if !next.probes_m.is_empty() {
                for (under, space) in self.fitted.iter().zip(&spaces).skip(laid_on_ground) {
                    ground.add(&under.modifier, space);
                }
                laid_on_ground = rank;
            }
            let ground_m = ground.take_heights_m(next.probes_m.len());
            self.fitted.push(next.fit(&ground_m, anchors.before(rank), library));
        }
    }
}
