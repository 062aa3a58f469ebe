//! The sea. Its entity is there even in a dry world, to switch the water on.

use farfield_formats::document::Scene;
use farfield_formats::world::{ALTITUDE_M, SHARE, Sea};

use crate::editor::action::Action;
use crate::editor::document::{Edit, Stored, set};
use crate::editor::form::{Form, Unit, edited, field};
use crate::editor::icons::Icon;
use crate::editor::plugin::{Entity, InspectorContext, Kind, KindInfo, Plugin, kind};

pub(super) struct SeaPlugin;

impl Plugin for SeaPlugin {
    fn kinds(&self) -> Vec<Box<dyn Kind>> {
        vec![kind::<Option<Sea>>()]
    }
}

impl Stored for Option<Sea> {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.sea)
    }
}

impl Entity for Option<Sea> {
    const INFO: &KindInfo = &KindInfo::single("Sea", Icon::Droplets, 2);

    fn inspect(&self, form: &mut Form, _: InspectorContext, _: &mut Vec<Action>) -> Option<Edit> {
        edited(self, |sea| fields(form, sea)).map(|sea| set!(sea = sea))
    }
}

fn fields(form: &mut Form, sea: &mut Option<Sea>) {
    form.optional(("Water", "Fills the terrain up to one level"), sea, |form, sea| {
        form.number(
            ("Level", "The height of the surface"),
            field!(sea.level_m),
            ALTITUDE_M,
            Unit::Metres,
        );
        form.number(
            ("Waves", "From a mirror to a fresh breeze with surf"),
            field!(sea.waves),
            SHARE,
            Unit::Plain,
        );
        form.number(
            ("Clarity", "The depth at which the bed fades"),
            field!(sea.clarity_m),
            Sea::CLARITY_M,
            Unit::Metres,
        );
        form.colour(
            ("Shallows", "The tint of the bed, seen through a little water"),
            field!(sea.shallow),
        );
        form.colour(("Depths", "The colour where the bed is out of sight"), field!(sea.deep));
    });
}
