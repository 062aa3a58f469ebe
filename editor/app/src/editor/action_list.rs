//! The inspector's fields for a list of actions, and for the words and the picture of a card.

use farfield_bake::{BakeContext, Cache, ImportKind, Imported, PendingImport};
use farfield_formats::document::{AssetPath, Card, Scene, TriggerAction};

use super::action::{Action, FilePrompt};
use super::document::{Edit, EntityId};
use super::icons::{self, Icon};
use super::property_grid::{Caption, PropertyGrid, choice_field};
use super::references::{Target, target_of};

pub(super) const MARKDOWN_HELP: &str =
    "**Bold**, *italic*, [a link](https://…), # a heading and - a list, as in Markdown";

#[derive(Clone, Copy)]
struct ActionKind {
    label: &'static str,
    /// Makes one as it is when it is added.
    new: fn() -> TriggerAction,
}

const KINDS: [ActionKind; 10] = [
    ActionKind { label: "Show a card", new: || TriggerAction::ShowCard(Card::default()) },
    ActionKind { label: "Go to a view", new: || TriggerAction::GoToView(String::new()) },
    ActionKind { label: "Change the sky", new: || TriggerAction::SetSky(String::new()) },
    ActionKind { label: "Show an object", new: || TriggerAction::Show(String::new()) },
    ActionKind { label: "Hide an object", new: || TriggerAction::Hide(String::new()) },
    ActionKind { label: "Show or hide an object", new: || TriggerAction::Toggle(String::new()) },
    ActionKind { label: "Play a sound", new: || TriggerAction::PlaySound(String::new()) },
    ActionKind { label: "Stop a sound", new: || TriggerAction::StopSound(String::new()) },
    ActionKind { label: "Open a link", new: || TriggerAction::OpenLink("https://".into()) },
    ActionKind { label: "Open another scene", new: || TriggerAction::OpenScene(String::new()) },
];

/// One list of one entity.
#[derive(Clone, Copy)]
pub(super) struct ActionList<'a> {
    /// Its heading, such as "On a click", and its tooltip.
    pub(super) caption: Caption<'a>,
    pub(super) scene: &'a Scene,
    pub(super) owner: EntityId,
    /// The name of the object that a new action acts on at first.
    pub(super) own_object: Option<&'a str>,
    /// Finds the list again in a scene, by its owner's index. A picture is chosen many frames later.
    pub(super) find: fn(&mut Scene, usize) -> &mut Vec<TriggerAction>,
}

impl ActionList<'_> {
    pub(super) fn ui(
        self,
        grid: &mut PropertyGrid,
        actions: &mut Vec<TriggerAction>,
        after: &mut Vec<Action>,
    ) {
        let (title, help) = self.caption;
        grid.section(title);
        let mut removed = None;
        for (index, action) in actions.iter_mut().enumerate() {
            let changed = grid.ui.push_id((title, index), |ui| {
                let mut own = PropertyGrid { ui, changed: None };
                removed = removed.or(self.heading(&mut own, index, action).then_some(index));
                self.fields(&mut own, index, action, after);
                own.changed
            });
            grid.changed = changed.inner.or(grid.changed.take());
        }
        if let Some(index) = removed {
            actions.remove(index);
            grid.changed = Some("Remove an action".into());
        }
        if actions.len() < *TriggerAction::IN_A_LIST.end() {
            let menu = grid.ui.menu_button("Add an action", |ui| {
                KINDS.into_iter().filter(|kind| ui.button(kind.label).clicked()).last()
            });
            icons::named(menu.response, &format!("Add an action {}", title.to_lowercase()))
                .on_hover_text(help);
            if let Some(ActionKind { new, .. }) = menu.inner.flatten() {
                actions.push(self.with_a_target(new()));
                grid.changed = Some("Add an action".into());
            }
        }
    }

    fn with_a_target(self, mut action: TriggerAction) -> TriggerAction {
        if let Some((kind, name)) = target_of(&mut action) {
            let own = self.own_object.filter(|own| kind == Target::Object && !own.is_empty());
            *name = own.or(kind.names(self.scene).first().copied()).unwrap_or_default().into();
        }
        action
    }

    /// True if the action is to be removed.
    fn heading(self, grid: &mut PropertyGrid, index: usize, action: &mut TriggerAction) -> bool {
        let is_alike = |ActionKind { new, .. }: &ActionKind| {
            std::mem::discriminant(&new()) == std::mem::discriminant(action)
        };
        let (mut kind, mut is_removed) = (KINDS.iter().position(is_alike).unwrap_or(0), false);
        let options: Vec<_> = KINDS.iter().map(|kind| kind.label).enumerate().collect();
        grid.row(
            (&format!("Action {}", index + 1), "Actions run from the first to the last"),
            |ui| {
                let (field, is_changed) =
                    choice_field(ui, ui.available_width() - 28.0, &mut kind, &options);
                if is_changed {
                    *action = self.with_a_target((KINDS[kind].new)());
                }
                is_removed = icons::button(
                    ui,
                    Icon::Trash2,
                    &format!("Remove action {}", index + 1),
                    20.0,
                    false,
                )
                .clicked();
                (field, is_changed)
            },
        );
        is_removed
    }

    fn fields(
        self,
        grid: &mut PropertyGrid,
        index: usize,
        action: &mut TriggerAction,
        after: &mut Vec<Action>,
    ) {
        if let Some((kind, name)) = target_of(action) {
            return target_field(grid, kind, name, self.scene);
        }
        if let TriggerAction::ShowCard(Card { title, text, picture }) = action {
            grid.text(("Card title", "Heads the card"), title);
            grid.paragraphs(("Card text", MARKDOWN_HELP), text);
            let find = self.find;
            after.extend(picture_field(grid, picture, self.owner, move |scene, owner| {
                find(scene, owner).get_mut(index)?.picture_mut()
            }));
        } else if let TriggerAction::OpenLink(address) = action {
            grid.name(("Address", "It must begin with https://, http:// or mailto:"), address);
        } else if let TriggerAction::OpenScene(name) = action {
            grid.name(("Scene", "The name that it is published under, in the same site"), name);
        }
    }
}

fn target_field(grid: &mut PropertyGrid, kind: Target, name: &mut String, scene: &Scene) {
    let (caption, lack) = match kind {
        Target::View => (("View", "The saved view to go to"), "The scene has no view."),
        Target::Sky => {
            (("Sky", "The state of the sky to blend into"), "The scene has no sky with a name.")
        }
        Target::Object => {
            (("Object", "It acts on every object of that name"), "No object has a name.")
        }
        Target::Sound => {
            (("Sound", "One of the scene's sounds"), "The scene has no sound. Add one first.")
        }
    };
    let mut names = kind.names(scene);
    if names.is_empty() {
        return grid.note(lack);
    }
    let before = name.clone();
    let (missing, mut chosen) = (format!("{before} (missing)"), before.as_str());
    let is_missing = !names.contains(&chosen);
    let options: Vec<_> = is_missing
        .then_some((chosen, &*missing))
        .into_iter()
        .chain(names.drain(..).map(|name| (name, name)))
        .collect();
    grid.choice(caption, &mut chosen, &options);
    *name = chosen.into();
}

/// Returns the action that asks for a picture, if the user wants one. `find` finds this field again in a scene, by the
/// index of its `owner`.
pub(super) fn picture_field(
    grid: &mut PropertyGrid,
    picture: &mut Option<AssetPath>,
    owner: EntityId,
    find: impl Fn(&mut Scene, usize) -> Option<&mut Option<AssetPath>> + 'static,
) -> Option<Action> {
    let mut is_asked = false;
    grid.row(("Picture", "Shown over the card's words"), |ui| {
        let name = picture
            .as_ref()
            .map(|path| path.to_string().rsplit('/').next().unwrap_or_default().to_owned());
        let button = egui::Button::new(name.as_deref().unwrap_or("Choose…")).truncate();
        let button = ui.add_sized([ui.available_width() - 28.0, 20.0], button);
        is_asked = button.clicked();
        let is_removed = picture.is_some()
            && icons::button(ui, Icon::X, "Remove the picture", 20.0, false).clicked();
        picture.take_if(|_| is_removed);
        (button, is_removed)
    });
    is_asked.then(|| {
        Action::with_file(FilePrompt::picture(), move |state, file, log| {
            let Some(index) = state.scene().index_of(owner) else { return Ok(()) };
            let context = BakeContext { cache: &Cache::default(), progress: &|_| {} };
            let pending =
                PendingImport::read(&file, ImportKind::Picture, Default::default(), context)?;
            let (Imported { source, asset }, copies) =
                pending.copy_into(state.document.folder())?;
            let mut scene = state.document.scene().clone();
            let Some(field) = find(&mut scene, index) else { return Ok(()) };
            *field = Some(source.path().clone());
            state.apply("Picture", Edit::scene(scene))?;
            copies.keep();
            state.preview.add(source, asset, log);
            Ok(())
        })
    })
}

/// Whether one of those actions shows that file.
pub(super) fn shows<'a>(
    actions: impl IntoIterator<Item = &'a TriggerAction>,
    file: &AssetPath,
) -> bool {
    actions.into_iter().any(|action| action.picture() == Some(file))
}
