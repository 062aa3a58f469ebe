//! An object: a model that is placed in the scene.

use std::collections::BTreeMap;

use egui::Ui;
use farfield_bake::{Library, rotation_of};
use farfield_formats::document::{AssetPath, GroupTree, Object, Primitive, Scene};
use farfield_world::space::{Bounds, Ray, Space};
use glam::{DVec3, Vec3};

use super::inspector;
use super::lod::OpenLodInspector;
use crate::editor::action::{Action, Purpose};
use crate::editor::action_list::shows;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, Stored};
use crate::editor::features::stamping;
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, InspectorContext, KindInfo, PickHit, Placement, Section, Transform,
    ViewContext,
};
use crate::editor::preview::{ModelHit, RoughModel};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::references::{Target, copy_materials, paste_materials};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::placement::{own_box, rounded_m, stem_of, suit_steps};

const SECTION: Section = Section {
    title: "Objects",
    folded_in: &[Workspace::Sky],
    add_name: "Add an object",
    add_button: AddButton::ListsAll,
    add_menu: AddMenu::at(80),
};

impl Stored for Object {
    fn all(scene: &Scene) -> &[Self] {
        &scene.objects
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.objects)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Object {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        placement: Placement::Rendered,
        stretches: true,
        ..KindInfo::list("Object", Icon::Box, 80, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit> {
        inspector::fields(grid, self, cx, after)
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        let shapes = Primitive::ALL.map(|primitive| {
            Command::new(primitive.noun(), stamping::stamp_once(primitive.path())).under("Shape")
        });
        [Command::new("Model…", Action::Choose(Purpose::Import))]
            .into_iter()
            .chain(shapes)
            .collect()
    }

    fn label(&self, _: usize) -> String {
        if self.name.is_empty() { stem_of(&self.model) } else { self.name.clone() }
    }

    fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    fn group_mut(&mut self) -> Option<&mut Option<String>> {
        Some(&mut self.group)
    }

    fn name_mut(&mut self) -> Option<&mut String> {
        Some(&mut self.name)
    }

    fn retarget(scene: &EditorScene, old: &str, new: Option<&str>) -> Option<Edit> {
        Target::Object.retarget(scene, old, new)
    }

    fn is_hidden(&self) -> Option<bool> {
        Some(self.hidden)
    }

    fn set_hidden(&mut self, hidden: bool) {
        self.hidden = hidden;
    }

    fn uses(&self, file: &AssetPath) -> bool {
        self.model == *file || shows(&self.on_click, file)
    }

    fn copy_dependencies(scene: &Scene, clip: &mut Scene) {
        copy_materials(scene, clip);
    }

    fn paste(clip: &Scene, state: &EditorState) -> Edit {
        Edit::Together(vec![
            paste_materials(clip, state.scene()),
            Edit::append(state.scene(), clip.objects.clone()),
        ])
    }

    fn view(&self, ui: &mut Ui, view: &mut ViewContext, resources: &mut Resources) -> bool {
        let OpenLodInspector(Some(inspector)) = resources.get_mut() else { return false };
        inspector.ui(ui, self, view);
        true
    }

    fn transform(&self) -> Option<Transform> {
        let Self { site_deg, position_m, on_ground, rotation_deg, scale, stretch, .. } = *self;
        Some(Transform { site_deg, position_m, on_ground, rotation_deg, scale, stretch })
    }

    fn set_transform(&mut self, transform: Transform) {
        let height_m = self.stretch[1] * self.scale;
        Transform {
            site_deg: self.site_deg,
            position_m: self.position_m,
            on_ground: self.on_ground,
            rotation_deg: self.rotation_deg,
            scale: self.scale,
            stretch: self.stretch,
        } = transform;
        suit_steps(self, height_m);
    }

    fn foot_m(&self, library: &Library, space: &Space) -> Option<DVec3> {
        library.foot_m(self, space, &GroupTree::default())
    }

    fn bounds(&self, index: usize, state: &EditorState, space: &Space) -> Option<Bounds> {
        state.preview.instance_in(index, space).map(|(_, bounds)| bounds)
    }

    fn pick(state: &EditorState, ray: &Ray, reach_m: f64) -> Option<PickHit> {
        let (preview, space) = (&state.preview, state.viewport.controls.space());
        let ModelHit { object, distance_m, .. } =
            preview.cast(state.scene(), &space, ray, reach_m, preview.own_objects())?;
        Some(PickHit { index: object, distance_m })
    }

    fn depth_m(&self, library: &Library) -> f64 {
        library.shown_model(&self.model).map_or(0.0, |model| -own_box(self, model.bounds).min.y)
    }

    /// Each stands on its lowest vertex.
    fn drop_to_ground(objects: &mut [Self], library: &Library) {
        let mut levels = BTreeMap::new();
        for object in objects {
            let Some(model) = library.shown_model(&object.model) else { continue };
            let rough = levels.entry(object.model.clone()).or_insert_with(|| RoughModel::of(model));
            let up = rotation_of(object.rotation_deg).as_dquat().inverse() * DVec3::Y;
            let heights = rough
                .triangles()
                .flatten()
                .map(|corner| up.dot(corner * Vec3::from(object.stretch).as_dvec3()));
            let under_m = heights.fold(f64::MAX, f64::min) * f64::from(object.scale);
            (object.on_ground, object.position_m) =
                (true, rounded_m(DVec3::from(object.position_m).with_y(-under_m)));
        }
    }
}
