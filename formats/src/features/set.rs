use super::Feature;

/// Some of the features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct FeatureSet(u64);

impl FeatureSet {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// Every feature.
    pub const ALL: Self = Self((1 << Feature::ALL.len()) - 1);

    /// The features that the first picture does without. A web player fetches their code after its first ground. They are
    /// [`Feature::Navigation`] and all that follow it, and three that serve only what arrives later.
    pub const DEFERRED: Self = Self::from_bits(u64::MAX << Feature::Navigation as u32)
        .with(Feature::Shadows)
        .with(Feature::Plants)
        .with(Feature::ProceduralMaterials);

    /// The set with a bit for each feature, in the order of [`Feature::ALL`].
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits & Self::ALL.0)
    }

    /// Undoes [`Self::from_bits`].
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// This set and one more feature.
    pub const fn with(self, feature: Feature) -> Self {
        self.with_if(feature, true)
    }

    pub(super) const fn with_if(self, feature: Feature, is_wanted: bool) -> Self {
        Self(self.0 | (is_wanted as u64) << feature as u32)
    }

    /// This set less one feature.
    pub const fn without(self, feature: Feature) -> Self {
        Self(self.0 & !(1 << feature as u32))
    }

    /// This set less all of `other`.
    pub const fn except(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Whether it has that feature.
    pub const fn contains(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    /// Whether it has every feature of `other`.
    pub const fn contains_all(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Its features, in the order of [`Feature::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.contains(feature))
    }
}

impl FromIterator<Feature> for FeatureSet {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        features.into_iter().fold(Self::NONE, Self::with)
    }
}
