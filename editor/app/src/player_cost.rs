//! What each feature adds to the web player of a scene.

use std::cmp::Reverse;

use anyhow::Result;
use farfield_bake::quickly_compressed_bytes;
use farfield_formats::features::{Feature, FeatureSet};
use farfield_player::{LinkedPlayer, WebPlayer};

/// A player's bytes as they are sent, split by what they are for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PlayerCost {
    /// What the first picture takes. Its core is the ground, the sky, the camera, the script and the page.
    first: Share,
    /// What is fetched after the first ground. Its core is the controls and the tour.
    deferred: Share,
    /// The shaders of deferred features, which come with the first picture because they pack best beside its own.
    later_shader_bytes: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Share {
    /// What every scene needs.
    core_bytes: u64,
    /// The largest first.
    features: Vec<FeatureCost>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct FeatureCost {
    feature: Feature,
    bytes: u64,
}

/// The first module and the deferred one are sent at these shares of their quickly compressed sizes, to within a few percent.
/// The second gains from its split streams too.
const SENT_OVER_QUICK: [f64; 2] = [0.88, 0.79];

impl Share {
    /// The core is what the features leave of `sent_bytes`.
    fn of(mut features: Vec<FeatureCost>, sent_bytes: u64) -> Self {
        features.sort_by_key(|cost| Reverse(cost.bytes));
        Self {
            core_bytes: sent_bytes.saturating_sub(features.iter().map(|cost| cost.bytes).sum()),
            features,
        }
    }

    fn rows(&self, core: &'static str) -> impl Iterator<Item = (&'static str, u64)> {
        [(core, self.core_bytes)]
            .into_iter()
            .chain(self.features.iter().map(|cost| (cost.feature.title(), cost.bytes)))
    }
}

impl PlayerCost {
    /// Splits what a player sends for its first picture, and later. Features are linked in one at a time, each after those
    /// that it builds on, so code that several share is counted with the first. The best compression would take a second
    /// for each, so their figures are estimated from a quick one.
    pub(crate) fn of(
        WebPlayer(all): WebPlayer,
        first_bytes: u64,
        deferred_bytes: u64,
    ) -> Result<Self> {
        let (mut linked, mut first, mut deferred) = (FeatureSet::NONE, Vec::new(), Vec::new());
        let (mut sizes, mut later_shader_bytes) = (quick_sizes(linked)?, 0);
        for feature in all.without(Feature::Navigation).iter() {
            linked = linked.with(feature);
            let before = std::mem::replace(&mut sizes, quick_sizes(linked)?);
            let is_deferred = FeatureSet::DEFERRED.contains(feature);
            let added = |part: usize| {
                (sizes[part].saturating_sub(before[part]) as f64 * SENT_OVER_QUICK[part]) as u64
            };
            let bytes = added(usize::from(is_deferred));
            later_shader_bytes += if is_deferred { added(0) } else { 0 };
            if is_deferred { &mut deferred } else { &mut first }
                .push(FeatureCost { feature, bytes });
        }
        Ok(Self {
            first: Share::of(first, first_bytes.saturating_sub(later_shader_bytes)),
            later_shader_bytes,
            deferred: Share::of(deferred, deferred_bytes),
        })
    }

    /// The name and the bytes of the core and of each feature, and then those of what is deferred.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.first
            .rows("Ground, sky and controls")
            .chain(
                (self.later_shader_bytes > 0)
                    .then_some(("Shaders of what comes later", self.later_shader_bytes)),
            )
            .chain(self.deferred.rows(Feature::Navigation.title()))
    }

    pub(crate) fn first_bytes(&self) -> u64 {
        self.first.rows("").map(|(_, bytes)| bytes).sum::<u64>() + self.later_shader_bytes
    }

    pub(crate) fn total_bytes(&self) -> u64 {
        self.rows().map(|(_, bytes)| bytes).sum()
    }
}

/// Of a player's first module, and of its deferred files.
fn quick_sizes(features: FeatureSet) -> Result<[u64; 2]> {
    let LinkedPlayer { module, deferred_module, deferred_script } = WebPlayer(features).link()?;
    let deferred =
        [deferred_script, deferred_module].into_iter().map(|file| quickly_compressed_bytes(&file));
    Ok([quickly_compressed_bytes(&module), deferred.sum()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::site::player_files;

    #[test]
    fn the_estimate_of_what_features_add_is_within_a_tenth_of_what_is_sent() {
        let sent = |set| {
            let linked = WebPlayer(set).link().unwrap();
            [player_files(&linked).sent_bytes(), player_files(&linked).deferred_bytes()]
        };
        let set = FeatureSet::ALL.without(Feature::Planets);
        let (bare, whole) = (sent(FeatureSet::NONE), sent(set));
        let cost = PlayerCost::of(WebPlayer(set), whole[0], whole[1]).unwrap();
        assert_eq!((cost.first_bytes(), cost.total_bytes()), (whole[0], whole[0] + whole[1]));
        assert_eq!(cost.rows().count(), set.iter().count() + 2);
        for (index, share) in [&cost.first, &cost.deferred].into_iter().enumerate() {
            assert!(
                share.core_bytes.abs_diff(bare[index]) * 10 < whole[index] - bare[index],
                "{cost:?} against {bare:?}"
            );
        }
        assert!(cost.rows().all(|(_, bytes)| bytes > 0), "{cost:?}");
        // Relief has no code until some other feature draws a material.
        let saved = whole[0] - sent(set.without(Feature::Relief))[0];
        let relief =
            cost.first.features.iter().find(|cost| cost.feature == Feature::Relief).unwrap();
        assert!(relief.bytes.abs_diff(saved) * 4 < saved, "{relief:?} against {saved}");
    }
}
