//! A scene, and the way back and forward through its edits.

use farfield_formats::Invalid;
use farfield_formats::document::Scene;

use super::edit::Edit;
use super::entities::{EditorScene, EntityId};
use super::storage::Storage;

struct Step {
    /// Names the state that this step leads to. Never reused.
    id: u64,
    /// What the menus call it.
    label: String,
    /// Crosses the step from the side that the scene is on.
    edit: Edit,
}

/// Names one state of a history, whatever is done or undone later.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint(u64);

pub(in crate::editor) struct History {
    scene: EditorScene,
    done: Vec<Step>,
    undone: Vec<Step>,
    /// Counts every change of the scene, undoing included.
    revision: u64,
    /// The state that the file holds, if it holds one of ours. The first state is 0.
    saved_id: Option<u64>,
    /// Whether the last step still takes in further edits of the same values.
    in_gesture: bool,
}

impl History {
    pub(in crate::editor) fn new(scene: Scene, storages: &[Storage]) -> Self {
        Self {
            scene: EditorScene::new(scene, storages),
            done: Vec::new(),
            undone: Vec::new(),
            revision: 0,
            saved_id: Some(0),
            in_gesture: false,
        }
    }

    pub(in crate::editor) fn scene(&self) -> &EditorScene {
        &self.scene
    }

    pub(in crate::editor) fn revision(&self) -> u64 {
        self.revision
    }

    /// Returns the entities that the edit has added. One that would make the scene invalid changes
    /// nothing.
    pub(in crate::editor) fn apply(
        &mut self,
        label: &str,
        edit: Edit,
    ) -> Result<Vec<EntityId>, Invalid> {
        let undo = edit.apply(&mut self.scene);
        debug_assert!(self.scene.is_consistent(), "{label} has set a field that holds entities");
        if let Err(invalid) = self.scene.validate() {
            undo.apply(&mut self.scene);
            return Err(invalid);
        }
        self.revision += 1;
        self.undone.clear();
        let added = undo.added_by_inverse();
        let continues = self.in_gesture
            && self
                .done
                .last()
                .is_some_and(|last| last.label == label && undo.overwrites(&last.edit));
        if !continues {
            self.done.push(Step { id: self.revision, label: label.into(), edit: undo });
        }
        self.in_gesture = true;
        Ok(added)
    }

    /// The next edit begins a step of its own.
    pub(in crate::editor) fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// Takes back the gesture that is under way, and leaves nothing to redo.
    pub(in crate::editor) fn abandon_gesture(&mut self) {
        if self.in_gesture {
            _ = self.done.pop().map(|step| self.cross(step));
        }
    }

    /// Undoes or redoes until so many steps are done. Returns the entities that the last step crossed
    /// has changed, removed or brought back, if it concerns nothing else.
    pub(in crate::editor) fn go_to(&mut self, position: usize) -> Option<Vec<EntityId>> {
        let mut entities = None;
        while let Some(step) = (self.done.len() > position).then(|| self.done.pop()).flatten() {
            let step = self.cross(step);
            entities = step.edit.entities();
            self.undone.push(step);
        }
        while let Some(step) = self.undone.pop_if(|_| self.done.len() < position) {
            let step = self.cross(step);
            entities = step.edit.entities();
            self.done.push(step);
        }
        entities
    }

    /// How many steps are done.
    pub(in crate::editor) fn position(&self) -> usize {
        self.done.len()
    }

    /// The label of the step that leads to each state from the second on, done or undone, and whether
    /// that state is the saved one.
    pub(in crate::editor) fn steps(&self) -> impl Iterator<Item = (&str, bool)> {
        let steps = self.done.iter().chain(self.undone.iter().rev());
        steps.map(|step| (step.label.as_str(), self.saved_id == Some(step.id)))
    }

    pub(in crate::editor) fn starts_saved(&self) -> bool {
        self.saved_id == Some(0)
    }

    fn state_id(&self) -> u64 {
        self.done.last().map_or(0, |step| step.id)
    }

    fn cross(&mut self, step: Step) -> Step {
        self.revision += 1;
        self.end_gesture();
        Step { edit: step.edit.apply(&mut self.scene), ..step }
    }

    pub(in crate::editor) fn undo_label(&self) -> Option<&str> {
        self.done.last().map(|step| step.label.as_str())
    }

    pub(in crate::editor) fn redo_label(&self) -> Option<&str> {
        self.undone.last().map(|step| step.label.as_str())
    }

    /// The present state. It ends the gesture, or later edits would become part of that state.
    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        self.end_gesture();
        Checkpoint(self.state_id())
    }

    pub(super) fn mark_saved(&mut self) {
        let now = self.checkpoint();
        self.mark_saved_at(now);
    }

    pub(super) fn mark_saved_at(&mut self, Checkpoint(id): Checkpoint) {
        self.saved_id = Some(id);
    }

    /// The file no longer holds any state of this history.
    pub(super) fn mark_lost(&mut self) {
        self.saved_id = None;
    }

    pub(in crate::editor) fn has_unsaved_edits(&self) -> bool {
        self.saved_id != Some(self.state_id())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use farfield_formats::document::{AssetPath, Lod, Material, Modifier, Object, Scatter};
    use farfield_formats::features::modifiers::Shape;
    use farfield_formats::features::planets::Planet;
    use farfield_formats::features::plants::{Kind, Rules};
    use farfield_formats::features::sea::Sea;
    use farfield_formats::world::{Layer, Site, Sky, View};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::editor::document::edit::set;

    fn storages() -> [Storage; 7] {
        [
            Storage::of::<Layer>(),
            Storage::of::<Modifier>(),
            Storage::of::<Scatter>(),
            Storage::of::<Sky>(),
            Storage::of::<View>(),
            Storage::of::<Material>(),
            Storage::of::<Object>(),
        ]
    }

    fn new_history() -> History {
        History::new(Scene::default(), &storages())
    }

    fn seed(seed: u32) -> Edit {
        set!(terrain.seed = seed)
    }

    fn all_ids(scene: &EditorScene) -> Vec<EntityId> {
        storages().iter().flat_map(|storage| scene.ids_of(storage.kind)).copied().collect()
    }

    fn snapshot(history: &History) -> (Scene, Vec<EntityId>) {
        (Scene::clone(history.scene()), all_ids(history.scene()))
    }

    /// One of every kind of edit. Some are out of range, and are refused.
    fn edit_for(scene: &EditorScene, kind: u8, number: u32) -> Edit {
        let (name, share) = (number.to_string(), (number % 110) as f32 / 100.0);
        let model: AssetPath = format!("{}.obj", number % 3).try_into().unwrap();
        let object = Object { name: name.clone(), ..Object::of(model.clone()) };
        let some = |count: usize| (0..count).filter(move |index| number >> (index % 32) & 1 == 1);
        let some_of =
            |ids: &[EntityId]| some(ids.len()).map(|index| ids[index]).collect::<Vec<_>>();
        let (objects, all) = (scene.ids::<Object>(), all_ids(scene));
        match kind {
            0 => seed(number),
            1 => set!(title = name),
            2 => Edit::Remove(some_of(objects)),
            3 => Edit::replace_each(some_of(objects).into_iter().map(|id| (id, object.clone()))),
            4 => Edit::Together(vec![
                Edit::insert(0, vec![object]),
                seed(number),
                Edit::Remove(objects.last().copied().into_iter().collect()),
                seed(number / 2),
            ]),
            5 => set!(planet = (share > 0.5).then(Planet::default)),
            6 => set!(sea = Some(Sea { waves: share, ..Sea::default() })),
            7 => Edit::replace(scene.ids::<Sky>()[0], Sky { glare: share, ..Sky::default() }),
            8 => set!(day.cloud_seed = number),
            9 => set!(drawing.pixel_error = share),
            10 => Edit::insert(0, vec![View { name, ..View::default() }]),
            11 => Edit::append(scene, vec![Material { name, ..Material::default() }]),
            12 => {
                set!(lods = [(model, Lod { normal_guard: share > 0.5, ..Lod::default() })].into())
            }
            13 => set!(ground.cliff_slope_deg = share * 90.0),
            14 => Edit::scene(Scene::starter()),
            15 => Edit::append(
                scene,
                vec![Modifier {
                    crossing: None,
                    name,
                    hidden: false,
                    pinned: true,
                    site_deg: Site::default(),
                    shape: Shape::Paint(None),
                    colour: None,
                    epsg: None,
                    surface: None,
                }],
            ),
            16 => Edit::append(
                scene,
                vec![Scatter {
                    solid: true,
                    name,
                    id: 0,
                    hidden: false,
                    kind: Kind::Model(model),
                    rules: Rules::default(),
                }],
            ),
            17 => Edit::Remove(some_of(&all)),
            18 | 19 => Edit::Reorder {
                id: all[number as usize % all.len()],
                index: number as usize / 7 % 4,
            },
            _ => {
                let indices: Vec<_> = some(objects.len() + 1).collect();
                Edit::Insert { entries: Box::new(vec![object; indices.len()]), indices, ids: None }
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_run_of_edits_undoes_to_the_first_scene_and_redoes_to_the_last(run in prop::collection::vec((0..25_u8, any::<u32>(), 0..8_usize), 1..60)) {
            let mut history = new_history();
            let mut states = vec![snapshot(&history)];
            let mut used = BTreeSet::from_iter(all_ids(history.scene()));
            for (kind, number, then) in run {
                let before = all_ids(history.scene());
                if history.apply("Edit", edit_for(history.scene(), kind, number)).is_ok() {
                    states.truncate(history.position());
                    states.push(snapshot(&history));
                    for id in all_ids(history.scene()) {
                        prop_assert!(before.contains(&id) || used.insert(id), "an id is used again");
                    }
                }
                match then {
                    0 => drop(history.go_to(history.position().saturating_sub(2))),
                    1..4 => history.end_gesture(),
                    _ => {}
                }
                prop_assert_eq!(&snapshot(&history), &states[history.position()]);
                for &id in &used {
                    let position = history.scene().ids_of(id.kind()).iter().position(|&own| own == id);
                    prop_assert_eq!(history.scene().index_of(id), position);
                }
            }
            history.go_to(0);
            prop_assert_eq!(&**history.scene(), &Scene::default());
            prop_assert!(!history.has_unsaved_edits());
            for (position, state) in states.iter().enumerate() {
                history.go_to(position);
                prop_assert_eq!(&snapshot(&history), state);
            }
            prop_assert_eq!(history.redo_label(), None);
        }
    }

    #[test]
    fn an_edit_finds_its_entity_after_a_move_and_passes_over_one_that_is_gone() {
        let mut history = new_history();
        let view = |name: &str| View { name: name.into(), ..View::default() };
        let ids = history.apply("Add", Edit::insert(0, ["a", "b", "c"].map(view).into())).unwrap();
        let late = Edit::replace_each([(ids[0], view("A")), (ids[2], view("C"))]);
        history.apply("Delete", Edit::Remove(vec![ids[0]])).unwrap();
        history.apply("Rename", late).unwrap();
        assert_eq!(history.scene().views, ["b", "C"].map(view));
    }

    #[test]
    fn one_gesture_is_one_step() {
        let mut history = new_history();
        (2..10).for_each(|number| _ = history.apply("Seed", seed(number)).unwrap());
        history.end_gesture();
        history.apply("Seed", seed(50)).unwrap();
        history.go_to(history.position() - 1);
        assert_eq!(history.scene().terrain.seed, 9);
        history.go_to(history.position() - 1);
        assert_eq!(&**history.scene(), &Scene::default());
    }

    #[test]
    fn the_changed_mark_clears_at_the_saved_state_only() {
        let mut history = new_history();
        history.apply("Seed", seed(2)).unwrap();
        history.mark_saved();
        history.apply("Seed", seed(3)).unwrap();
        assert!(history.has_unsaved_edits());
        history.go_to(history.position() - 1);
        assert!(!history.has_unsaved_edits());
        history.go_to(history.position() - 1);
        history.apply("Seed", seed(4)).unwrap();
        assert!(history.has_unsaved_edits());
    }

    #[test]
    fn an_invalid_edit_is_refused_whole() {
        let mut history = new_history();
        let flood = set!(sea = Some(Sea { level_m: f32::NAN, ..Sea::default() }));
        let refusal = history.apply("Both", Edit::Together(vec![seed(5), flood])).unwrap_err();
        assert!(refusal.to_string().starts_with("sea.level_m is NaN"));
        assert_eq!((&**history.scene(), history.undo_label()), (&Scene::default(), None));
    }
}
