//! The trait that each kind of entity implements, on the type that the scene stores it as.

use std::collections::HashSet;

use egui::Ui;
use farfield_bake::Library;
use farfield_formats::document::{AssetPath, Scene};
use farfield_world::space::{Bounds, Ray, Space};
use glam::DVec3;

use super::context::{InspectorContext, ViewContext};
use super::info::{KindInfo, Placement};
use super::transform::Transform;
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, EditorScene, EntityId, Stored};
use crate::editor::icons::Icon;
use crate::editor::property_grid::PropertyGrid;
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::viewport::Projection;
use crate::names::{free_name, numbered_name};
use crate::placement::best_spot;

/// The width of the box that a marker is framed by and duplicated beside.
const MARKER_SIZE_M: f64 = 1.0;

/// How near a ray must pass a marker to pick it, as a share of the view's height.
const MARKER_REACH: f32 = 0.02;

/// Where a ray meets an entity.
pub(in crate::editor) struct PickHit {
    pub(in crate::editor) index: usize,
    pub(in crate::editor) distance_m: f64,
}

/// How far along a ray to look for entities. It goes a little past the ground, to find those that lie level with it.
pub(in crate::editor) fn pick_reach_m(ground_m: Option<f64>) -> f64 {
    ground_m.map_or(f64::MAX, |ground_m| ground_m * 1.01)
}

/// Only [`Self::INFO`] and [`Self::inspect`] are required. A kind that has names can be renamed,
/// copied and duplicated, and one that has a transform gets the gizmo.
///
/// An `index` is the entity's in its list during that call. Whatever outlasts a call keeps an id.
pub(in crate::editor) trait Entity: Stored {
    const INFO: &'static KindInfo;

    /// Shows its fields, and returns the edit that the user made. `after` takes what is to be done
    /// once that is applied.
    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        after: &mut Vec<Action>,
    ) -> Option<Edit>;

    /// What the Add menu and the outliner's + button offer.
    fn add_commands(_state: &EditorState) -> Vec<Command> {
        Vec::new()
    }

    /// What the outliner and the inspector call it.
    fn label(&self, index: usize) -> String {
        match self.name() {
            None => Self::INFO.noun.into(),
            Some("") => format!("{} {}", Self::INFO.noun, index + 1),
            Some(name) => name.into(),
        }
    }

    fn icon(_index: usize) -> Icon {
        Self::INFO.icon
    }

    /// The field behind [`Stored::name`].
    fn name_mut(&mut self) -> Option<&mut String> {
        None
    }

    /// The edit that has all that refers to the name `old` refer to `new`, or to nothing.
    fn retarget(_scene: &EditorScene, _old: &str, _new: Option<&str>) -> Option<Edit> {
        None
    }

    /// `None` for a kind that cannot be hidden.
    fn is_hidden(&self) -> Option<bool> {
        None
    }

    fn set_hidden(&mut self, _hidden: bool) {}

    /// The name of the group that it is in.
    fn group(&self) -> Option<&str> {
        None
    }

    /// The field behind [`Self::group`]. `None` for a kind that cannot be in one.
    fn group_mut(&mut self) -> Option<&mut Option<String>> {
        None
    }

    fn uses(&self, _file: &AssetPath) -> bool {
        false
    }

    /// Adjusts new entries to the scene that they are about to join, after they have got free names.
    fn prepare(_entries: &mut [Self], _state: &EditorState) {}

    /// The copy that Duplicate adds, for a kind that is not placed.
    fn duplicate(&self) -> Self {
        self.clone()
    }

    /// Adds what the entries of this kind in `clip` refer to, from the scene that they were copied from.
    fn copy_dependencies(_scene: &Scene, _clip: &mut Scene) {}

    /// The edit that adds a clipboard's entries: all of a placed kind, and else the last.
    fn paste(clip: &Scene, state: &EditorState) -> Edit {
        let all = Self::all(clip);
        let first = if Self::INFO.placement == Placement::None { all.len() - 1 } else { 0 };
        appending(all[first..].to_vec(), state)
    }

    /// Runs when the user selects it.
    fn on_select(_index: usize, _state: &mut EditorState) {}

    /// What is selected after the last of the list has been removed.
    fn fallback(scene: &EditorScene) -> EntityId {
        scene.single::<Scene>()
    }

    /// The action that points the camera at it. Placed entities are framed by their bounds instead.
    fn frame(_id: EntityId) -> Option<Action> {
        None
    }

    /// While it is selected, draws around the scene view or in its place. True if it has taken the place.
    fn view(&self, _ui: &mut Ui, _view: &mut ViewContext, _resources: &mut Resources) -> bool {
        false
    }

    /// While it is selected and no tool is, draws handles of its own in the scene view.
    fn handles(
        &self,
        _ui: &Ui,
        _lens: &Projection,
        _view: &mut ViewContext,
        _resources: &mut Resources,
    ) {
    }

    /// `Some` for a kind whose [`KindInfo::placement`] says that it is placed.
    fn transform(&self) -> Option<Transform> {
        None
    }

    fn set_transform(&mut self, _transform: Transform) {}

    /// What the gizmo starts from. It differs from [`Self::transform`] for an entity whose place counts from another's.
    fn transform_in(&self, _scene: &Scene) -> Option<Transform> {
        self.transform()
    }

    /// Takes back what the gizmo has made of [`Self::transform_in`].
    fn set_transform_in(&mut self, _scene: &Scene, transform: Transform) {
        self.set_transform(transform);
    }

    /// Where its marker is, in the camera's space.
    fn marker_m(&self, state: &EditorState) -> Option<DVec3> {
        Some(
            self.transform()?
                .point_in_m(state.preview.groups.anchor(self.group()), &state.viewport.controls),
        )
    }

    /// The place whose ground its height counts from, outside a rigid group. `None` if no group changes that.
    fn foot_m(&self, _library: &Library, space: &Space) -> Option<DVec3> {
        Some(self.transform()?.place_m(space))
    }

    /// The box around it in `space`. `None` while it does not show.
    fn bounds(&self, _index: usize, state: &EditorState, space: &Space) -> Option<Bounds> {
        let controls = &state.viewport.controls;
        let foot_m = space.adopt(&controls.space(), shown_marker_m(self, state)?);
        let half_m = DVec3::new(0.5, 0.0, 0.5) * MARKER_SIZE_M;
        Some(Bounds { min: foot_m - half_m, max: foot_m + half_m.with_y(MARKER_SIZE_M) })
    }

    /// The first of the kind that a ray of the camera's space meets. The ground is at `reach_m`.
    fn pick(state: &EditorState, ray: &Ray, reach_m: f64) -> Option<PickHit> {
        let camera = &state.viewport.controls.camera;
        let hits = Self::all(state.scene()).iter().enumerate().filter_map(|(index, entry)| {
            let point_m = shown_marker_m(entry, state)?;
            let distance_m = (point_m - ray.origin).dot(ray.direction);
            let miss_m = ray.at(distance_m).distance(point_m) as f32;
            let is_hit = miss_m < camera.view_height_m(point_m) * MARKER_REACH;
            // Markers are drawn over the ground, so it does not hide them from a click either.
            (is_hit && distance_m > 0.0)
                .then_some(PickHit { index, distance_m: distance_m.min(reach_m) })
        });
        hits.min_by(|a, b| a.distance_m.total_cmp(&b.distance_m))
    }

    /// How far it reaches under its position. The gizmo turns and scales it about that height.
    fn depth_m(&self, _library: &Library) -> f64 {
        0.0
    }

    /// Stands each entry on the ground, and has it follow the ground from then on.
    fn drop_to_ground(entries: &mut [Self], _library: &Library) {
        for entry in entries {
            if let Some(mut transform) = entry.transform() {
                (transform.on_ground, transform.position_m[1]) = (true, 0.0);
                entry.set_transform(transform);
            }
        }
    }
}

/// Where an entity's marker is in the camera's space, unless it is hidden.
fn shown_marker_m<T: Entity>(entry: &T, state: &EditorState) -> Option<DVec3> {
    if entry.is_hidden() == Some(true) || state.preview.groups.hides(entry.group()) {
        return None;
    }
    entry.marker_m(state)
}

/// The edit that adds new entries at `index`, under free names if their kind needs those.
pub(in crate::editor) fn inserting<T: Entity>(
    index: usize,
    mut entries: Vec<T>,
    state: &EditorState,
) -> Edit {
    if T::INFO.has_unique_names {
        let names = T::all(state.scene()).iter().filter_map(T::name);
        let mut taken: HashSet<String> = names.map(String::from).collect();
        for name in entries.iter_mut().filter_map(T::name_mut) {
            *name = free_name(name, |name| taken.contains(name));
            taken.insert(name.clone());
        }
    }
    T::prepare(&mut entries, state);
    Edit::insert(index, entries)
}

/// The edit of [`inserting`], at the end of the list.
pub(in crate::editor) fn appending<T: Entity>(entries: Vec<T>, state: &EditorState) -> Edit {
    inserting(T::all(state.scene()).len(), entries, state)
}

/// The action that adds an entry at the end of its list and selects it.
pub(in crate::editor) fn add<T: Entity>(label: &'static str, entry: T) -> Action {
    Action::run(move |state, _| state.add(label, appending(vec![entry], state)))
}

/// The action that adds a placed entry, on the ground where the camera sees it well.
pub(in crate::editor) fn add_in_view<T: Entity>(label: &'static str, mut entry: T) -> Action {
    Action::run(move |state, _| {
        let Transform { site_deg, position_m, on_ground, .. } = state.spot_in_view();
        if let Some(own) = entry.transform() {
            entry.set_transform(Transform { site_deg, position_m, on_ground, ..own });
        }
        state.tool = None;
        state.add(label, appending(vec![entry], state))
    })
}

impl EditorState {
    /// The ground in the lower middle of the view, or else some other that the camera sees, or else that under the camera.
    pub(in crate::editor) fn spot_in_view(&self) -> Transform {
        let controls = &self.viewport.controls;
        let ray = controls.camera.ray(glam::vec2(0.0, -0.6), 1.0);
        let ahead_m = controls.floor().along(&ray).map(|distance_m| ray.at(distance_m));
        let point_m = ahead_m
            .or_else(|| best_spot(controls, &self.preview.world, None))
            .unwrap_or(controls.camera.eye_m);
        let spot = Transform::over_ground(point_m, controls);
        Transform { position_m: [spot.position_m[0], 0.0, spot.position_m[2]], ..spot }
    }
}

/// The edit that renames an entity and all references to it. `None` if the name is empty or the same.
pub(in crate::editor) fn renaming<T: Entity>(
    scene: &EditorScene,
    id: EntityId,
    name: &str,
) -> Option<Edit> {
    let labels = || T::all(scene).iter().enumerate().map(|(index, entry)| entry.label(index));
    let mut entry = scene.get::<T>(id)?.clone();
    if name.is_empty() || name == entry.label(scene.index_of(id)?) {
        return None;
    }
    let name =
        free_name(name, |name| T::INFO.has_unique_names && labels().any(|label| label == name));
    let old = std::mem::replace(entry.name_mut()?, name.clone());
    Edit::all([Edit::replace(id, entry)].into_iter().chain(T::retarget(scene, &old, Some(&name))))
}

/// The label of the first `T` that uses a file.
pub(in crate::editor) fn label_of_user<T: Entity>(
    scene: &Scene,
    file: &AssetPath,
) -> Option<String> {
    let (index, user) = T::all(scene).iter().enumerate().find(|(_, entry)| entry.uses(file))?;
    Some(user.label(index))
}

/// A name such as "Lake 2", which none of its kind has.
pub(in crate::editor) fn fresh_name<T: Stored>(noun: &str, others: &[T]) -> String {
    numbered_name(noun, 1, |name| others.iter().any(|other| other.name() == Some(name)))
}
