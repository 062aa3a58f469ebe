//! A scene, and the way back and forward through its edits.

use farfield_formats::Invalid;
use farfield_formats::document::Scene;

use super::edit::Edit;

struct Step {
    /// Names the state that this step leads to. Never reused.
    id: u64,
    /// What the menus call it.
    label: String,
    /// Crosses the step from the side that the scene is on.
    edit: Edit,
}

pub(super) struct History {
    scene: Scene,
    done: Vec<Step>,
    undone: Vec<Step>,
    /// Counts every change of the scene, undoing included.
    revision: u64,
    saved_id: Option<u64>,
    /// Whether the last step still takes in further edits of the same thing.
    in_gesture: bool,
}

impl History {
    pub(super) fn new(scene: Scene) -> Self {
        Self {
            scene,
            done: Vec::new(),
            undone: Vec::new(),
            revision: 0,
            saved_id: None,
            in_gesture: false,
        }
    }

    pub(super) fn scene(&self) -> &Scene {
        &self.scene
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    /// An edit that would make the scene invalid changes nothing.
    pub(super) fn apply(&mut self, label: &str, edit: Edit) -> Result<(), Invalid> {
        let undo = edit.apply(&mut self.scene);
        if let Err(invalid) = self.scene.validate() {
            undo.apply(&mut self.scene);
            return Err(invalid);
        }
        self.revision += 1;
        self.undone.clear();
        let continues = self.in_gesture
            && self
                .done
                .last()
                .is_some_and(|last| last.label == label && undo.overwrites(&last.edit));
        if !continues {
            self.done.push(Step { id: self.revision, label: label.into(), edit: undo });
        }
        self.in_gesture = true;
        Ok(())
    }

    /// The next edit begins a step of its own.
    pub(super) fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    pub(super) fn undo(&mut self) {
        let step = self.done.pop().map(|step| self.cross(step));
        self.undone.extend(step);
    }

    pub(super) fn redo(&mut self) {
        let step = self.undone.pop().map(|step| self.cross(step));
        self.done.extend(step);
    }

    fn cross(&mut self, step: Step) -> Step {
        self.revision += 1;
        self.end_gesture();
        Step { edit: step.edit.apply(&mut self.scene), ..step }
    }

    pub(super) fn undo_label(&self) -> Option<&str> {
        self.done.last().map(|step| step.label.as_str())
    }

    pub(super) fn redo_label(&self) -> Option<&str> {
        self.undone.last().map(|step| step.label.as_str())
    }

    pub(super) fn mark_saved(&mut self) {
        self.end_gesture();
        self.saved_id = self.done.last().map(|step| step.id);
    }

    pub(super) fn has_unsaved_edits(&self) -> bool {
        self.saved_id != self.done.last().map(|step| step.id)
    }
}

#[cfg(test)]
mod tests {
    use farfield_formats::document::Object;
    use farfield_formats::world::{Sea, Terrain};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn seed(seed: u32) -> Edit {
        Edit::Terrain(Terrain { seed, ..Terrain::default() })
    }

    fn edit_for(scene: &Scene, kind: u8, number: u32) -> Edit {
        let model = String::from("assets/a.obj").try_into().unwrap();
        let object = Object {
            site_deg: Default::default(),
            name: number.to_string(),
            model,
            position_m: [0.0; 3],
            on_ground: true,
            rotation_deg: [0.0; 3],
            scale: 1.0,
            materials: Default::default(),
        };
        let count = scene.objects.len();
        match kind {
            0 => seed(number),
            1 => Edit::Title(number.to_string()),
            2 if count > 0 => Edit::RemoveObject(number as usize % count),
            3 if count > 0 => Edit::Object(number as usize % count, object),
            4 => Edit::Together(vec![
                Edit::AddObject(0, object),
                seed(number),
                Edit::RemoveObject(count),
                seed(number / 2),
            ]),
            _ => Edit::AddObject(number as usize % (count + 1), object),
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_run_of_edits_undoes_to_the_first_scene_and_redoes_to_the_last(run in prop::collection::vec((0..6_u8, any::<u32>(), any::<bool>()), 1..40)) {
            let mut history = History::new(Scene::default());
            for (kind, number, ends_gesture) in run {
                history.apply("Edit", edit_for(history.scene(), kind, number)).unwrap();
                if ends_gesture {
                    history.end_gesture();
                }
            }
            let last = history.scene().clone();
            while history.undo_label().is_some() {
                history.undo();
            }
            prop_assert_eq!(history.scene(), &Scene::default());
            while history.redo_label().is_some() {
                history.redo();
            }
            prop_assert_eq!(history.scene(), &last);
        }
    }

    #[test]
    fn one_gesture_is_one_step() {
        let mut history = History::new(Scene::default());
        (2..10).for_each(|number| history.apply("Seed", seed(number)).unwrap());
        history.end_gesture();
        history.apply("Seed", seed(50)).unwrap();
        history.undo();
        assert_eq!(history.scene().terrain.seed, 9);
        history.undo();
        assert_eq!(history.scene(), &Scene::default());
    }

    #[test]
    fn the_changed_mark_clears_at_the_saved_state_only() {
        let mut history = History::new(Scene::default());
        history.apply("Seed", seed(2)).unwrap();
        history.mark_saved();
        history.apply("Seed", seed(3)).unwrap();
        assert!(history.has_unsaved_edits());
        history.undo();
        assert!(!history.has_unsaved_edits());
        history.undo();
        history.apply("Seed", seed(4)).unwrap();
        assert!(history.has_unsaved_edits());
    }

    #[test]
    fn an_invalid_edit_is_refused_whole() {
        let mut history = History::new(Scene::default());
        let flood = Edit::Sea(Some(Sea { level_m: f32::NAN, ..Sea::default() }));
        let refusal = history.apply("Both", Edit::Together(vec![seed(5), flood])).unwrap_err();
        assert!(refusal.to_string().starts_with("sea.level_m is NaN"));
        assert_eq!((history.scene(), history.undo_label()), (&Scene::default(), None));
    }
}
