//! The manifest's repeats.

use super::RepeatRule;
use crate::check::{Checked, require};
use crate::features::models::Model;
use crate::stream::{Manifest, Section};
use crate::wire_struct;

/// In memory, each model's instances end with those of its repeats, in this order. Those are not sent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Repeats(pub Vec<BakedRepeat>);

/// A rule, and the model that it places.
#[derive(Clone, Debug, PartialEq)]
pub struct BakedRepeat {
    /// An index into the manifest's `models`.
    pub model: u32,
    /// Where its copies stand.
    pub rule: RepeatRule,
}

wire_struct!(Repeats(_));
wire_struct!(BakedRepeat { model, rule });

impl Repeats {
    /// Takes the instances that they make off the ends of `models`.
    pub(crate) fn remove_from(&self, models: &mut [Model]) {
        for BakedRepeat { model, rule } in &self.0 {
            let instances = &mut models[*model as usize].instances;
            instances.truncate(instances.len().saturating_sub(rule.count()));
        }
    }
}

impl Section for Repeats {
    const TAG: [u8; 4] = *b"REPS";
    const VERSION: u8 = 1;

    fn check_in(&self, world: &Manifest) -> Checked {
        let is_sound = |repeat: &BakedRepeat| {
            (repeat.model as usize) < world.models.len() && repeat.rule.points_m.len() > 1
        };
        require("repeats", self.0.iter().all(is_sound), "must name models, and have paths")
    }

    fn expand_into(&self, world: &mut Manifest) {
        for BakedRepeat { model, rule } in &self.0 {
            world.models[*model as usize].instances.extend(rule.instances());
        }
    }
}
