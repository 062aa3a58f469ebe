//! The systems that every world has.

mod fxaa;
mod ground;
mod sky_dome;

pub(crate) use ground::GROUND_PX;

use crate::render::System;

pub(crate) fn all() -> [Box<dyn System>; 3] {
    [
        Box::<ground::Ground>::default(),
        Box::<sky_dome::SkyDome>::default(),
        Box::<fxaa::Fxaa>::default(),
    ]
}
