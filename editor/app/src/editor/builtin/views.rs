//! Saved cameras. Visitors start at the first.

use anyhow::Result;
use egui::Modifiers;
use farfield_formats::document::Scene;
use farfield_formats::world::View;

use crate::editor::action::Action;
use crate::editor::action_list::MARKDOWN_HELP;
use crate::editor::command::{Command, DIGITS};
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, EntityKind, InspectorContext, KindInfo, Plugin, Section, appending,
    inserting, kind,
};
use crate::editor::property_grid::{DragStyle, PropertyGrid, Unit, field, name_options};
use crate::editor::references::{NamedEntity, Target};
use crate::editor::state::EditorState;
use crate::editor::viewport::MODES;
use crate::names::numbered_name;

const SECTION: Section = Section {
    title: "Views",
    folded_in: &[Workspace::Materials],
    add_name: "Save this view",
    add_button: AddButton::RunsFirst,
    add_menu: AddMenu::at(70),
};

pub(super) struct ViewsPlugin;

impl Plugin for ViewsPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        vec![kind::<View>()]
    }

    fn view_menu(&self, state: &EditorState) -> Vec<Command> {
        let start = Command::new("Start visitors here", Action::run(|state, _| start_here(state)));
        let views = state.scene().entries::<View>().enumerate().map(|(index, (id, view))| {
            let command = Command::new(view.label(index), go_to(id)).under("Go to view");
            match DIGITS.get(index) {
                Some(&key) => command.key(Modifiers::NONE, key),
                None => command,
            }
        });
        [start.apart()].into_iter().chain(views).collect()
    }
}

impl Stored for View {
    fn all(scene: &Scene) -> &[Self] {
        &scene.views
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.views)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for View {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        has_unique_names: true,
        paste_order: 40,
        ..KindInfo::list("View", Icon::Camera, 70, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        let mut view = self.clone();
        let entity = NamedEntity { scene: cx.scene, id: cx.id, after };
        Target::View.name_field(
            grid,
            ("Name", "What visitors and `--view` call it"),
            &mut view.name,
            entity,
        );
        let renamed = view.clone();
        camera_fields(grid, &mut view, cx.scene);
        if view != renamed {
            after.push(Action::Frame);
        }

        grid.ui.add_space(8.0);
        match grid.buttons([
            ("Go there", true),
            ("Set from camera", true),
            ("Start here", cx.index > 0),
        ]) {
            Some(0) => after.push(Action::Frame),
            Some(1) => {
                let View { site_deg, eye_m, heading_deg, pitch_deg, fov_deg, mode, .. } =
                    cx.state.viewport.controls.view(String::new());
                view = View { site_deg, eye_m, heading_deg, pitch_deg, fov_deg, mode, ..view };
            }
            Some(_) => return Some(Edit::Reorder { id: cx.id, index: 0 }),
            None if cx.index == 0 => grid.note("Visitors start at this view."),
            None => {}
        }
        story_fields(grid, &mut view);
        (view != *self).then(|| Edit::replace(cx.id, view))
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        let save = Action::run(|state, _| {
            state.add("Save this view", appending(vec![camera_view(state)], state))
        });
        vec![Command::new("View from the camera", save)]
    }

    fn icon(index: usize) -> Icon {
        if index == 0 { Icon::Flag } else { Self::INFO.icon }
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        Target::View.retarget(scene, old, new)
    }

    /// A view from another scene may name a sky that this one lacks.
    fn prepare(views: &mut [Self], state: &EditorState) {
        for view in views {
            view.sky.take_if(|name| state.scene().skies.iter().all(|sky| sky.name != *name));
        }
    }

    fn copy_dependencies(scene: &Scene, clip: &mut Scene) {
        let sky = scene.skies.iter().find(|sky| clip.views[0].sky.as_ref() == Some(&sky.name));
        clip.skies = vec![sky.cloned().unwrap_or_default()];
    }

    fn frame(id: EntityId) -> Option<Action> {
        Some(go_to(id))
    }
}

fn camera_fields(grid: &mut PropertyGrid, view: &mut View, scene: &Scene) {
    grid.choice(("Controls", "How a visitor moves from here"), &mut view.mode, &MODES);
    let mut sky = view.sky.as_ref();
    let skies = name_options("As it is", scene.skies.iter().map(|sky| &sky.name));
    grid.choice(("Sky", "The sky that comes with this view"), &mut sky, &skies);
    view.sky = sky.cloned();
    grid.number(
        ("Field of view", "From the top of the picture to the bottom"),
        field!(view.fov_deg),
        View::FOV_DEG,
        Unit::Degrees,
    );
    grid.number(
        ("Heading", "0 is north and 90 is east"),
        field!(view.heading_deg),
        0.0..=360.0,
        Unit::Degrees,
    );
    grid.number(
        ("Pitch", "How far it looks up"),
        field!(view.pitch_deg),
        View::PITCH_DEG,
        Unit::Degrees,
    );
    grid.site(&mut view.site_deg, scene);
    grid.vector(
        ("Eye", "Where the camera is. Y counts from the ground"),
        &mut view.eye_m,
        &View::ALTITUDE_M,
        DragStyle::metres(2.0),
    );
}

fn story_fields(grid: &mut PropertyGrid, view: &mut View) {
    /// What a flight takes once the designer sets its time.
    const FLIGHT_S: f32 = 4.0;
    grid.section("Story");
    grid.paragraphs(("Caption", MARKDOWN_HELP), &mut view.caption);
    grid.switch(("In the tour", "The tour stops at its views in their order"), &mut view.in_tour);
    if !view.in_tour {
        return;
    }
    grid.number(
        ("Hold", "How long the tour rests here"),
        field!(view.hold_s),
        View::TIME_S,
        Unit::Seconds,
    );
    let mut is_timed = view.duration_s.is_some();
    grid.switch(
        ("Timed flight", "Without this, the time of the flight here follows from the distance"),
        &mut is_timed,
    );
    view.duration_s = is_timed.then(|| view.duration_s.unwrap_or(FLIGHT_S));
    if let Some(duration_s) = &mut view.duration_s {
        grid.number(
            ("Duration", "How long the flight here takes. With zero the camera cuts"),
            duration_s,
            View::TIME_S,
            Unit::Seconds,
        );
    }
}

fn go_to(id: EntityId) -> Action {
    Action::change(move |EditorState { document, viewport, .. }| {
        if let Some(index) = document.history.scene().index_of(id) {
            viewport.go_to_view(document.scene(), index);
        }
    })
}

fn camera_view(state: &EditorState) -> View {
    let (scene, viewport) = (state.scene(), &state.viewport);
    let is_taken = |name: &str| scene.views.iter().any(|view| view.name == name);
    let view = viewport.controls.view(numbered_name("View", scene.views.len() + 1, is_taken));
    // A visit begins with the first sky anyway.
    let shown = Some(viewport.shown_sky(scene)).filter(|&index| index > 0);
    View { sky: shown.map(|index| scene.skies[index].name.clone()), ..view }
}

/// The view that the camera stands at becomes the first. If there is none, it is saved.
fn start_here(state: &mut EditorState) -> Result<()> {
    const LABEL: &str = "Start here";
    let here = camera_view(state);
    let numbers = |view: &View| {
        let [x, y, z] = view.eye_m;
        [x, y, z, view.heading_deg.into(), view.pitch_deg.into()]
    };
    let is_here = |(_, view): &(_, &View)| {
        view.site_deg == here.site_deg
            && numbers(view).iter().zip(numbers(&here)).all(|(a, b)| (a - b).abs() < 0.05)
    };
    let Some((id, view)) = state.scene().entries::<View>().find(is_here) else {
        return state.add(LABEL, inserting(0, vec![here], state));
    };
    let view = View { sky: here.sky.or(view.sky.clone()), ..view.clone() };
    state.apply(
        LABEL,
        Edit::Together(vec![Edit::replace(id, view), Edit::Reorder { id, index: 0 }]),
    )?;
    state.selection.select(id);
    Ok(())
}
