//! Fits a run of modifiers, each to the ground that those before it make.
//!
//! Where a modifier meets the ground does not depend on the ground. So all such places are gathered first, and each
//! modifier, once it is fitted, updates the heights of the later ones that it reaches. No modifier is asked about a
//! place that it does not touch.

use std::sync::Arc;

use farfield_formats::document::Modifier;
use farfield_formats::features::modifiers::raster::RasterPyramid;
use farfield_formats::features::modifiers::{BakedModifier, PathKind, Shape};
use farfield_world::Generator;
use farfield_world::features::modifiers::Probes;
use farfield_world::space::Space;
use glam::{DVec2, Vec3Swizzles};

use super::anchors::{Anchors, EarlierAnchors};
use super::chunks::PackedPyramid;
use super::kd_tree::{FoundPlace, KdTree};
use super::pinning::{self, HeightConstraint, Pins, StillWater};
use super::stack::Fitted;
use super::{ModifierStack, PaintLayer};
use crate::Library;

/// A modifier that is to be fitted.
pub(super) struct Unfitted<'a> {
    /// Its index among the scene's modifiers.
    index: usize,
    modifier: &'a Modifier,
    shape: Shape<RasterPyramid>,
    /// The pins of a pinned pin, stamp or path. `None` for any other modifier.
    pins: Option<Pins>,
    bridged: Vec<StillWater>,
    /// A layer of paint, as it was saved.
    painting: Option<Arc<PaintLayer>>,
    /// Where it needs the height of the ground under it. Paint samples that for itself.
    probes_m: Vec<DVec2>,
    anchors: Vec<HeightConstraint>,
}

impl<'a> Unfitted<'a> {
    /// `shape` is the modifier's own, with its data from `library`.
    pub(super) fn new(
        index: usize,
        modifier: &'a Modifier,
        shape: Shape<RasterPyramid>,
        bridged: Vec<StillWater>,
        library: &Library,
    ) -> Self {
        let pins = if modifier.pinned { Pins::of(&shape) } else { None };
        let painting = match &modifier.shape {
            Shape::Paint(file) => Some(
                file.as_ref().and_then(|file| library.painting(file)).cloned().unwrap_or_default(),
            ),
            _ => None,
        };
        let probes_m = match (&pins, &shape) {
            (Some(pins), _) => pins.places.iter().map(|place| place.xz()).collect(),
            (None, Shape::Path(path)) if path.kind != PathKind::Line => {
                path.points_m.iter().map(|&[x, _, z]| DVec2::new(x, z)).collect()
            }
            (None, _) => Vec::new(),
        };
        let anchors = match (&pins, &painting) {
            (Some(pins), _) => pins.anchors(),
            (None, Some(painting)) if modifier.pinned => painting.anchors(),
            (None, _) => Vec::new(),
        };
        Self { index, modifier, shape, pins, bridged, painting, probes_m, anchors }
    }

    /// Brings a layer of paint back to its pins, on the ground `below` it.
    fn refit_paint(&mut self, below: &Generator, earlier: EarlierAnchors) {
        let Some(painting) = &mut self.painting else { return };
        let earlier = if self.modifier.pinned { earlier.to_vec() } else { Vec::new() };
        if let Some(refitted) = painting.refitted(below, &earlier, self.modifier.pinned) {
            *painting = Arc::new(refitted);
        }
        self.shape = Shape::Paint(Some(painting.pyramid.clone()));
    }

    /// `ground_m` has the height under each of its probes.
    fn fit(self, ground_m: &[f32], earlier: EarlierAnchors, library: &Library) -> Fitted {
        let Self { index, modifier, mut shape, pins, bridged, painting, anchors, .. } = self;
        let bumps = match pins {
            Some(pins) => pins.bumps(ground_m, &bridged, earlier),
            None => pinning::rest_on(&mut shape, ground_m),
        };
        let packed = match (&painting, &modifier.shape) {
            (Some(painting), _) => Some(Arc::new(PackedPyramid::of(&painting.pyramid))),
            (None, Shape::Heightmap(map)) => {
                library.heightmap(map).map(|baked| baked.packed.clone())
            }
            (None, _) => None,
        };
        let baked = BakedModifier {
            site_deg: modifier.site_deg,
            bumps,
            shape,
            replaces: modifier.pinned,
            overlay: None,
        };
        Fitted {
            index,
            source: modifier.shape.clone(),
            pinned: modifier.pinned,
            bridged,
            modifier: baked,
            packed,
            painting,
            anchors,
        }
    }
}

/// The ground at the probes of all modifiers that are still to be fitted.
struct ProbeHeights {
    /// In the order of the tree's slots.
    probes: Probes,
    tree: KdTree,
    /// The slot of each probe, in the order of their modifiers.
    slots: Vec<usize>,
    /// How many of those have been read, and need no more updates.
    taken: usize,
}

impl ProbeHeights {
    /// With no modifier on it yet. `spaces` are those of the `modifiers`.
    fn new(stack: &ModifierStack, modifiers: &[Unfitted], spaces: &[Space]) -> Self {
        let places: Vec<(usize, DVec2)> = (modifiers.iter().enumerate())
            .flat_map(|(modifier, next)| next.probes_m.iter().map(move |&at_m| (modifier, at_m)))
            .collect();
        let tree = KdTree::new(places.iter().map(|&(modifier, at_m)| (&spaces[modifier], at_m)));
        let mut slots = vec![0; places.len()];
        tree.indices().enumerate().for_each(|(slot, index)| slots[index] = slot);
        let in_slots = tree.indices().map(|index| {
            let (modifier, at_m) = places[index];
            (modifiers[modifier].modifier.site_deg, at_m)
        });
        let probes = Probes::new(stack.sphere, &stack.terrain, in_slots);
        Self { probes, tree, slots, taken: 0 }
    }

    /// Lays a modifier on top. `space` is that of its site.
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

impl ModifierStack {
    /// Fits `modifiers`, in order, on top of those that are fitted.
    pub(super) fn extend(&mut self, modifiers: Vec<Unfitted>, library: &Library) {
        let sites = (self.fitted.iter().map(|fitted| fitted.modifier.site_deg))
            .chain(modifiers.iter().map(|unfitted| unfitted.modifier.site_deg));
        let spaces: Vec<Space> = sites.map(|site| Space::at(self.sphere, site)).collect();
        let held = (self.fitted.iter().map(|fitted| &fitted.anchors[..]))
            .chain(modifiers.iter().map(|unfitted| &unfitted.anchors[..]));
        let anchors = Anchors::new(spaces.iter().copied().zip(held));

        let mut ground = ProbeHeights::new(self, &modifiers, &spaces[self.fitted.len()..]);

        // Modifiers are laid on `ground` and on `below` only when a later one needs that.
        let mut below = Generator::on(self.sphere, &self.terrain);
        let (mut laid_on_ground, mut laid_on_below) = (0, 0);
        for mut next in modifiers {
            let rank = self.fitted.len();
            if next.painting.is_some() {
                self.fitted[laid_on_below..].iter().for_each(|under| below.add(&under.modifier));
                (below, laid_on_below) = (below.at_site(next.modifier.site_deg), rank);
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
