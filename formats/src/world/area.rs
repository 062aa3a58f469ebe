use glam::DVec2;
use serde::{Deserialize, Serialize};

/// A rectangle of the ground, in X and Z.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Area {
    /// The north-west corner.
    pub min: [f64; 2],
    /// The south-east corner.
    pub max: [f64; 2],
}

impl Default for Area {
    /// Nowhere.
    fn default() -> Self {
        Self { min: [1e30; 2], max: [-1e30; 2] }
    }
}

impl Area {
    /// The square around a circle.
    pub fn around(centre: DVec2, radius: f64) -> Self {
        Self { min: (centre - radius).into(), max: (centre + radius).into() }
    }

    /// The least that holds both.
    pub fn and(self, other: Self) -> Self {
        Self {
            min: DVec2::from(self.min).min(other.min.into()).into(),
            max: DVec2::from(self.max).max(other.max.into()).into(),
        }
    }

    /// Larger by this much on every side.
    pub fn widened(self, margin: f64) -> Self {
        Self {
            min: (DVec2::from(self.min) - margin).into(),
            max: (DVec2::from(self.max) + margin).into(),
        }
    }

    /// Whether it is nowhere.
    pub fn is_empty(&self) -> bool {
        !self.meets(self)
    }

    /// Whether the point lies in it or on its edge.
    pub fn contains(&self, point: DVec2) -> bool {
        self.meets(&Self { min: point.into(), max: point.into() })
    }

    /// Whether the two have a point in common.
    pub fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }
}
