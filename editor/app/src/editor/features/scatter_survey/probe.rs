//! Finds the rules that keep a scatter layer off the ground in view, by placing it with some of them lifted.

use farfield_formats::features::plants::{Rules, ScatterLayer, ScatterRules};
use farfield_formats::features::sea::Sea;
use farfield_world::features::planets::Climate;
use farfield_world::features::plants::{cell_level, place_instances, spacing_m};
use farfield_world::space::{Bounds, Node};
use farfield_world::{Floor, Land};
use glam::DVec3;

use crate::editor::viewport::Sight;

/// The view is sampled at this many places across, and as many down.
const SAMPLES_ACROSS: u8 = 12;

/// Every layer is tried at one density, so that a sparse one is not missed by chance and a dense one takes no longer.
const PROBE_PER_HECTARE: f32 = 400.0;

#[derive(Clone, Copy)]
enum Rule {
    Paint,
    Cover,
    Lowest,
    Highest,
    LeastSlope,
    MostSlope,
    WaterFrom,
    WaterWithin,
    Latitude,
    Climate,
}

impl Rule {
    const ALL: [Self; 10] = [
        Self::Paint,
        Self::Cover,
        Self::Lowest,
        Self::Highest,
        Self::LeastSlope,
        Self::MostSlope,
        Self::WaterFrom,
        Self::WaterWithin,
        Self::Latitude,
        Self::Climate,
    ];

    /// Copies this rule alone.
    fn restore(self, from: &ScatterRules, to: &mut ScatterRules) {
        let (own, rules) = (&from.rules, &mut to.rules);
        match self {
            Self::Paint => to.id = from.id,
            Self::Cover => rules.cover = own.cover,
            Self::Lowest => rules.heights_m[0] = own.heights_m[0],
            Self::Highest => rules.heights_m[1] = own.heights_m[1],
            Self::LeastSlope => rules.slopes_deg[0] = own.slopes_deg[0],
            Self::MostSlope => rules.slopes_deg[1] = own.slopes_deg[1],
            Self::WaterFrom => rules.water_m[0] = own.water_m[0],
            Self::WaterWithin => rules.water_m[1] = own.water_m[1],
            Self::Latitude => rules.latitudes_deg = own.latitudes_deg,
            Self::Climate => rules.hardy = own.hardy,
        }
    }

    /// Names it as the inspector does.
    fn reason(self, rules: &Rules) -> String {
        let Rules { cover, heights_m, slopes_deg, water_m, latitudes_deg: [from, to], .. } = rules;
        match self {
            Self::Paint => "This ground has been painted clear.".into(),
            Self::Cover => format!("“Cover” is {cover}, which leaves no clump here."),
            Self::Lowest => format!("The ground is under “Lowest”, {} m.", heights_m[0]),
            Self::Highest => format!("The ground is over “Highest”, {} m.", heights_m[1]),
            Self::LeastSlope => {
                format!("The ground is flatter than “Least slope”, {}°.", slopes_deg[0])
            }
            Self::MostSlope => {
                format!("The ground is steeper than “Most slope”, {}°.", slopes_deg[1])
            }
            Self::WaterFrom => format!("Water is nearer than “Water from”, {} m.", water_m[0]),
            Self::WaterWithin => format!("Water is further than “Water within”, {} m.", water_m[1]),
            Self::Latitude => format!("This is outside its latitudes, {from}° to {to}°."),
            Self::Climate => "This is desert or ice, and the layer is not “Hardy”.".into(),
        }
    }
}

pub(super) struct Probe {
    floor: Floor,
    climate: Climate,
    scatter: ScatterRules,
    /// The scatter cells under the samples of the view.
    cells: Vec<Node>,
    /// From one end of the ground in view to the other.
    extent_m: f64,
}

impl Probe {
    pub(super) fn new(
        land: &Land,
        sea: Option<Sea>,
        climate: Climate,
        layer: ScatterLayer,
        sight: Sight,
    ) -> Self {
        let mut floor = Floor::new(land, sea);
        sight.carry(&mut floor);
        let points_m = sight.floor_points_m(&floor, SAMPLES_ACROSS);
        // The cells of a plant of this size are about a hundred metres wide.
        let usual = ScatterLayer { scatter: lifted(&layer.scatter), extent_m: [1.0, 1.7], ..layer };
        let level = cell_level(floor.space(), &usual);
        let mut cells: Vec<Node> =
            points_m.iter().map(|&point_m| floor.space().node_under(point_m, level)).collect();
        cells.sort_by_key(|node| (node.x, node.z));
        cells.dedup();
        let bounds = points_m.into_iter().map(Bounds::at).reduce(|a, b| a.and(&b));
        let extent_m = bounds.map_or(DVec3::ZERO, |bounds| bounds.max - bounds.min).length();
        Self { floor, climate, scatter: layer.scatter, cells, extent_m }
    }

    /// Whole sentences. There are none if the layer places something, or if no ground is in view.
    pub(super) fn reasons(&self) -> Vec<String> {
        let (own, mut tried) = (&self.scatter, lifted(&self.scatter));
        let as_it_is =
            ScatterRules { rules: Rules { per_hectare: PROBE_PER_HECTARE, ..own.rules }, ..*own };
        if self.cells.is_empty() {
            return Vec::new();
        }
        if self.places(&as_it_is) {
            let apart_m = spacing_m(&own.rules);
            let reason =
                format!("“Per hectare” is so low that they stand about {apart_m:.0} m apart.");
            return Vec::from_iter((f64::from(apart_m) > self.extent_m).then_some(reason));
        }
        if !self.places(&tried) {
            return vec!["All of this ground is under water or a road.".into()];
        }
        // Each rule is put back unless that leaves nothing, so lifting those that are named is enough.
        let mut reasons = Vec::new();
        for rule in Rule::ALL {
            let mut stricter = tried;
            rule.restore(own, &mut stricter);
            if stricter == tried || self.places(&stricter) {
                tried = stricter;
            } else {
                reasons.push(rule.reason(&own.rules));
            }
        }
        reasons
    }

    fn places(&self, scatter: &ScatterRules) -> bool {
        let place = |&cell| place_instances(self.floor.ground(), cell, scatter, &self.climate);
        self.cells.iter().map(place).any(|instances| !instances.is_empty())
    }
}

/// The layer with no rule that could keep it off dry ground.
fn lifted(scatter: &ScatterRules) -> ScatterRules {
    let rules = Rules {
        per_hectare: PROBE_PER_HECTARE,
        cover: 1.0,
        slopes_deg: [0.0, 90.0],
        hardy: true,
        variation: scatter.rules.variation,
        clump_m: scatter.rules.clump_m,
        ..Rules::default()
    };
    // Strokes know a layer by its id, and new layers take the low ones.
    ScatterRules { id: !scatter.id, rules, ..*scatter }
}
