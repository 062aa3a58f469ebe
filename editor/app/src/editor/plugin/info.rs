//! The plain facts about a kind of entity: how it is listed, and what can be done to it.

use egui::Ui;

use crate::editor::action::Action;
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;

pub(in crate::editor) struct KindInfo {
    /// What one without a name is called, before its number.
    pub(in crate::editor) noun: &'static str,
    pub(in crate::editor) icon: Icon,
    /// Kinds are listed from the lowest to the highest.
    pub(in crate::editor) order: u8,
    pub(in crate::editor) listing: Listing,
    /// Where it is worked on.
    pub(in crate::editor) workspace: Workspace,
    pub(in crate::editor) placement: Placement,
    /// Whether the gizmo can scale it along one axis.
    pub(in crate::editor) stretches: bool,
    /// With so many left, none can be removed.
    pub(in crate::editor) fewest: usize,
    /// With so many, none can be added.
    pub(in crate::editor) most: usize,
    /// Whether a name that another has gets a number after it.
    pub(in crate::editor) has_unique_names: bool,
    /// Whether the inspector ends with Frame, Move up and Move down.
    pub(in crate::editor) has_order_buttons: bool,
    /// What the inspector says under its buttons for the order.
    pub(in crate::editor) order_note: Option<&'static str>,
    /// Whether a duplicate goes to the end of the list, and not after its original.
    pub(in crate::editor) duplicates_at_end: bool,
    /// What the history calls a duplicate or a paste, if not that.
    pub(in crate::editor) add_label: Option<&'static str>,
    /// Of the kinds that a clipboard holds, the lowest is pasted. Placed kinds come before all.
    pub(in crate::editor) paste_order: u8,
    /// Whether a picture that is imported while one is selected is meant for it.
    pub(in crate::editor) takes_images: bool,
}

impl KindInfo {
    /// A kind that every scene has exactly one of, at the top of the outliner.
    pub(in crate::editor) const fn single(noun: &'static str, icon: Icon, order: u8) -> Self {
        Self {
            noun,
            icon,
            order,
            listing: Listing::Top,
            workspace: Workspace::Terrain,
            placement: Placement::None,
            stretches: false,
            fewest: 1,
            most: 1,
            has_unique_names: false,
            has_order_buttons: false,
            order_note: None,
            duplicates_at_end: false,
            add_label: None,
            paste_order: 0,
            takes_images: false,
        }
    }

    /// A kind that a scene has any number of, in a section of the outliner.
    pub(in crate::editor) const fn list(
        noun: &'static str,
        icon: Icon,
        order: u8,
        section: Section,
    ) -> Self {
        Self {
            listing: Listing::Section(section),
            fewest: 0,
            most: usize::MAX,
            ..Self::single(noun, icon, order)
        }
    }
}

/// Where the outliner shows a kind.
pub(in crate::editor) enum Listing {
    Top,
    Section(Section),
    /// As the heading of the section with that title.
    Heading(&'static str),
    /// At the end of the section with that title.
    Under(&'static str),
}

pub(in crate::editor) struct Section {
    /// Saved layouts know the section by it.
    pub(in crate::editor) title: &'static str,
    /// The workspaces that start with it folded.
    pub(in crate::editor) folded_in: &'static [Workspace],
    /// The name of its + button.
    pub(in crate::editor) add_name: &'static str,
    pub(in crate::editor) add_button: AddButton,
    pub(in crate::editor) add_menu: AddMenu,
}

/// What a section's + button does with the kind's add commands.
pub(in crate::editor) enum AddButton {
    RunsFirst,
    ListsAll,
    /// Opens this menu in their place.
    Opens(fn(&mut Ui, &mut Vec<Action>)),
}

/// Where the Add menu has a kind's add commands.
pub(in crate::editor) struct AddMenu {
    /// Kinds are offered from the lowest to the highest.
    pub(in crate::editor) order: u8,
    /// Empty for the Add menu itself.
    pub(in crate::editor) submenu: &'static str,
    /// Whether a line is drawn over them.
    pub(in crate::editor) starts_section: bool,
}

impl AddMenu {
    pub(in crate::editor) const fn at(order: u8) -> Self {
        Self { order, submenu: "", starts_section: false }
    }
}

/// Whether a kind has a transform. Those that do are picked in the view, selected together and
/// moved by the gizmo.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::editor) enum Placement {
    None,
    /// The editor draws the kind's icon where each one is.
    Marker,
    /// The engine draws them.
    Rendered,
}
