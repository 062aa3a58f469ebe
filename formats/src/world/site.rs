use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, within};

/// A latitude and a longitude. On a planet, X and Z count east and south from a site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Site(pub [f32; 2]);

#[expect(missing_docs, reason = "each is the range of the angle of its name")]
impl Site {
    pub const LATITUDE_DEG: Range = -90.0..=90.0;
    pub const LONGITUDE_DEG: Range = -180.0..=180.0;
}

impl Check for Site {
    fn check(&self) -> Checked {
        within("latitude", self.0[0], Self::LATITUDE_DEG)?;
        within("longitude", self.0[1], Self::LONGITUDE_DEG)
    }
}
