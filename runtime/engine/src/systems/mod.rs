//! The systems that every world has.

mod clouds;
mod fxaa;
mod ground;
mod sky_dome;

pub(crate) use clouds::CloudMap;
pub(crate) use ground::GROUND_PX;

use crate::render::System;

/// The one that is called before those of the features, so that its shader is the first to be compiled.
pub(crate) fn first() -> Box<dyn System> {
    Box::new(sky_dome::SkyDome)
}

/// Those that are called after the features' systems.
pub(crate) fn last() -> [Box<dyn System>; 3] {
    [Box::<ground::Ground>::default(), Box::<clouds::Clouds>::default(), Box::new(fxaa::Fxaa)]
}
