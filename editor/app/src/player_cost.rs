//! What each feature adds to the web player of a scene.

use std::cmp::Reverse;

use anyhow::Result;
use farfield_bake::quickly_compressed_bytes;
use farfield_formats::features::{Feature, FeatureSet};
use farfield_player::WebPlayer;

/// A player's bytes as they are sent, split by what they are for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PlayerCost {
    /// What every scene needs: the ground, the sky, the controls, the script and the page.
    core_bytes: u64,
    /// The largest first.
    features: Vec<FeatureCost>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct FeatureCost {
    feature: Feature,
    bytes: u64,
}

/// The best Brotli makes a module this much of the size that the quick one does, to within a few percent.
const BEST_OVER_QUICK: f64 = 0.88;

impl PlayerCost {
    /// Splits the `sent_bytes` of a player. Features are linked in one at a time, each after those that it builds on, so
    /// code that several share is counted with the first. The best compression would take a second for each, so their
    /// figures are estimated from a quick one.
    pub(crate) fn of(WebPlayer(all): WebPlayer, sent_bytes: u64) -> Result<Self> {
        let size_of = |set| anyhow::Ok(quickly_compressed_bytes(&WebPlayer(set).module()?));
        let (mut linked, mut features) = (FeatureSet::NONE, Vec::new());
        let mut size = size_of(linked)?;
        for feature in all.iter() {
            linked = linked.with(feature);
            let before = std::mem::replace(&mut size, size_of(linked)?);
            let bytes = (size.saturating_sub(before) as f64 * BEST_OVER_QUICK) as u64;
            features.push(FeatureCost { feature, bytes });
        }
        features.sort_by_key(|cost| Reverse(cost.bytes));
        let core_bytes = sent_bytes.saturating_sub(features.iter().map(|cost| cost.bytes).sum());
        Ok(Self { core_bytes, features })
    }

    /// The name and the bytes of the core, and then of each feature.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let features = self.features.iter().map(|cost| (cost.feature.title(), cost.bytes));
        [("Ground, sky and controls", self.core_bytes)].into_iter().chain(features)
    }

    pub(crate) fn total_bytes(&self) -> u64 {
        self.rows().map(|(_, bytes)| bytes).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::site::player_files;

    #[test]
    fn the_estimate_of_what_features_add_is_within_a_tenth_of_what_is_sent() {
        let sent = |set| player_files(&WebPlayer(set).module().unwrap()).sent_bytes();
        let set = FeatureSet::ALL.without(Feature::Planets);
        let (bare, whole) = (sent(FeatureSet::NONE), sent(set));
        let cost = PlayerCost::of(WebPlayer(set), whole).unwrap();
        assert_eq!((cost.total_bytes(), cost.features.len()), (whole, set.iter().count()));
        assert!(cost.core_bytes.abs_diff(bare) * 10 < whole - bare, "{cost:?} against {bare}");
        assert!(cost.features.iter().all(|feature| feature.bytes > 0), "{cost:?}");
        // Relief has no code until some other feature draws a material.
        let saved = whole - sent(set.without(Feature::Relief));
        let relief = cost.features.iter().find(|cost| cost.feature == Feature::Relief).unwrap();
        assert!(relief.bytes.abs_diff(saved) * 4 < saved, "{relief:?} against {saved}");
    }
}
