use serde::{Deserialize, Serialize};

use crate::annotations::is_allowed_link;
use crate::check::{Check, Checked, Range, field, list, require, within};
use crate::document::limits::{LINK_CHARACTERS, NAME_CHARACTERS, TEXT_CHARACTERS, text};
use crate::document::{AssetPath, Scene, is_default};
use crate::world::{COORDINATE_M, ROTATION_DEG, Site};

/// Something that the world does. A target is named as the scene names it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum TriggerAction {
    /// Opens a dialog.
    ShowCard(Card),
    /// Puts the camera at a saved view.
    GoToView(String),
    /// Blends into a state of the sky.
    SetSky(String),
    /// Shows every object of that name.
    Show(String),
    /// Hides every object of that name.
    Hide(String),
    /// Shows those of that name that are hidden, and hides the others.
    Toggle(String),
    /// Plays a sound from its beginning.
    PlaySound(String),
    /// Stops a sound.
    StopSound(String),
    /// Opens an http, https or mailto address.
    OpenLink(String),
    /// Goes to the scene that is published under that name in the same site.
    OpenScene(String),
}

/// A dialog with words and a picture.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Card {
    /// Its heading.
    pub title: String,
    /// In Markdown.
    #[serde(skip_serializing_if = "is_default")]
    pub text: String,
    /// Shown over the words.
    #[serde(skip_serializing_if = "is_default")]
    pub picture: Option<AssetPath>,
}

/// A box that runs actions when the camera enters it or leaves it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TriggerZone {
    /// What the editor and a script call it.
    pub name: String,
    /// The group that it is in.
    #[serde(skip_serializing_if = "is_default")]
    pub group: Option<String>,
    /// A zone that is hidden is not published.
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: bool,
    /// On a planet, what X and Z count from.
    #[serde(skip_serializing_if = "is_default")]
    pub site_deg: Site,
    /// The middle of its bottom.
    pub position_m: [f64; 3],
    /// Whether the height counts from the ground or the sea.
    #[serde(skip_serializing_if = "is_default")]
    pub on_ground: bool,
    /// Its width, height and depth.
    pub size_m: [f32; 3],
    /// About Y, as an object turns.
    #[serde(skip_serializing_if = "is_default")]
    pub turn_deg: f32,
    /// Whether its actions run only the first time in a visit.
    #[serde(skip_serializing_if = "is_default")]
    pub once: bool,
    /// What happens when the camera enters it.
    #[serde(skip_serializing_if = "is_default")]
    pub on_enter: Vec<TriggerAction>,
    /// What happens when the camera leaves it.
    #[serde(skip_serializing_if = "is_default")]
    pub on_leave: Vec<TriggerAction>,
}

impl TriggerAction {
    /// How many actions one cause may have.
    pub const IN_A_LIST: Range<usize> = 0..=32;

    /// The picture that it shows, if it can show one.
    pub fn picture_mut(&mut self) -> Option<&mut Option<AssetPath>> {
        if let Self::ShowCard(card) = self { Some(&mut card.picture) } else { None }
    }

    /// The picture that it shows.
    pub fn picture(&self) -> Option<&AssetPath> {
        if let Self::ShowCard(card) = self { card.picture.as_ref() } else { None }
    }
}

impl TriggerZone {
    /// The range of each side.
    pub const SIZE_M: Range = 0.1..=100_000.0;
}

impl Default for TriggerZone {
    fn default() -> Self {
        Self {
            name: "Zone".into(),
            group: None,
            hidden: false,
            site_deg: Site::default(),
            position_m: [0.0; 3],
            on_ground: false,
            size_m: [8.0, 4.0, 8.0],
            turn_deg: 0.0,
            once: false,
            on_enter: Vec::new(),
            on_leave: Vec::new(),
        }
    }
}

impl Scene {
    /// Every action, those of hidden things included.
    pub fn actions(&self) -> impl Iterator<Item = &TriggerAction> {
        (self.on_start.iter())
            .chain(self.objects.iter().flat_map(|object| &object.on_click))
            .chain(self.hotspots.iter().flat_map(|hotspot| &hotspot.on_click))
            .chain(self.zones.iter().flat_map(|zone| zone.on_enter.iter().chain(&zone.on_leave)))
    }

    /// What [`Self::actions`] gives, to be changed.
    pub fn actions_mut(&mut self) -> impl Iterator<Item = &mut TriggerAction> {
        let zones = self.zones.iter_mut();
        (self.on_start.iter_mut())
            .chain(self.objects.iter_mut().flat_map(|object| &mut object.on_click))
            .chain(self.hotspots.iter_mut().flat_map(|hotspot| &mut hotspot.on_click))
            .chain(zones.flat_map(|zone| zone.on_enter.iter_mut().chain(&mut zone.on_leave)))
    }
}

impl Check for TriggerAction {
    fn check(&self) -> Checked {
        match self {
            Self::ShowCard(card) => {
                text("title", &card.title, NAME_CHARACTERS)?;
                text("text", &card.text, TEXT_CHARACTERS)
            }
            Self::OpenLink(link) => {
                text("OpenLink", link, LINK_CHARACTERS)?;
                let rule = "must begin with https://, http:// or mailto:";
                require("OpenLink", is_allowed_link(link), rule)
            }
            Self::OpenScene(name) => {
                let is_folder = !name.starts_with('.') && !name.contains(['/', '\\']);
                require("OpenScene", is_folder, "must be the name that a scene is published under")
            }
            _ => Ok(()),
        }
    }
}

impl Check for TriggerZone {
    fn check(&self) -> Checked {
        field("site_deg", &self.site_deg)?;
        self.position_m.iter().try_for_each(|&axis| within("position_m", axis, COORDINATE_M))?;
        self.size_m.iter().try_for_each(|&side| within("size_m", side, Self::SIZE_M))?;
        within("turn_deg", self.turn_deg, ROTATION_DEG)?;
        list("on_enter", &self.on_enter, TriggerAction::IN_A_LIST)?;
        list("on_leave", &self.on_leave, TriggerAction::IN_A_LIST)
    }
}
