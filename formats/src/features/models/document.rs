use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::check::{Check, Checked, Range, list, require, within};
use crate::document::group::check_place;
use crate::document::{AssetPath, Primitive, TriggerAction, is_default, is_true, one, yes};
use crate::world::Site;

/// A placed model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Object {
    /// What the editor, actions, hotspots and scripts call it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    /// The model's file, one part of that, or a [`Primitive`].
    pub model: AssetPath,
    /// The group that it is in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// An object that is hidden is neither drawn nor published.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// On a planet, what X and Z count from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// Where the model's origin is.
    #[serde(default)]
    pub position_m: [f64; 3],
    /// Whether the height counts from the ground or the sea, so that the object follows it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on_ground: bool,
    /// Turns about X, Y and Z, applied in the order Z, X, Y.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rotation_deg: [f32; 3],
    /// Metres per unit of the model.
    #[serde(default = "one")]
    pub scale: f32,
    /// Multiplies the scale along each of the model's own axes.
    #[serde(default = "unstretched", skip_serializing_if = "is_unstretched")]
    pub stretch: [f32; 3],
    /// By the name of a material in the model's file, the scene's material that takes its place.
    #[serde(default, skip_serializing_if = "is_default")]
    pub materials: BTreeMap<String, String>,
    /// By the name of a part of the model, the scene's material that covers all of it. It wins over `materials`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub part_materials: BTreeMap<String, String>,
    /// Whether cameras bump into it, and walkers can stand on it.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub solid: bool,
    /// Whether the ground under it is made level.
    #[serde(default, skip_serializing_if = "is_default")]
    pub levels_ground: bool,
    /// Whether scatter layers keep off it.
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub clears_plants: bool,
    /// Whether it is published, but shows only once an action or a script says so.
    #[serde(default, skip_serializing_if = "is_default")]
    pub starts_hidden: bool,
    /// What happens when a visitor clicks it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on_click: Vec<TriggerAction>,
}

pub(crate) fn unstretched() -> [f32; 3] {
    [1.0; 3]
}

pub(crate) fn is_unstretched(stretch: &[f32; 3]) -> bool {
    *stretch == unstretched()
}

impl Object {
    /// The range of `scale`.
    pub const SCALE: Range = 1e-6..=1e6;
    /// The range of each factor of `stretch`.
    pub const STRETCH: Range = 0.001..=10_000.0;

    /// The model at the origin, at its own size.
    pub fn of(model: AssetPath) -> Self {
        Self {
            name: String::new(),
            model,
            group: None,
            hidden: false,
            site_deg: Site::default(),
            position_m: [0.0; 3],
            on_ground: false,
            rotation_deg: [0.0; 3],
            scale: one(),
            stretch: unstretched(),
            materials: BTreeMap::new(),
            part_materials: BTreeMap::new(),
            solid: true,
            levels_ground: false,
            clears_plants: true,
            starts_hidden: false,
            on_click: Vec::new(),
        }
    }

    /// The names of the scene's materials that it uses. One may come twice.
    pub fn material_names(&self) -> impl Iterator<Item = &String> {
        self.materials.values().chain(self.part_materials.values())
    }
}

impl Check for Object {
    fn check(&self) -> Checked {
        let rule = "must be a file, or primitive:box, :cylinder, :cone, :roof, :arch, or :stairs-1 to :stairs-100";
        require("model", Primitive::admits(&self.model), rule)?;
        check_place(self.site_deg, self.position_m, self.rotation_deg, self.scale)?;
        self.stretch.iter().try_for_each(|&factor| within("stretch", factor, Self::STRETCH))?;
        list("on_click", &self.on_click, TriggerAction::IN_A_LIST)
    }
}
