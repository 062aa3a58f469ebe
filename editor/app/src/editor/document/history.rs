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

pub(in crate::editor) struct History {
    scene: Scene,
    done: Vec<Step>,
    undone: Vec<Step>,
    /// Counts every change of the scene, undoing included.
    revision: u64,
    /// The state that the file holds, if it holds one of ours. The first state is 0.
    saved_id: Option<u64>,
    /// Whether the last step still takes in further edits of the same thing.
    in_gesture: bool,
}

impl History {
    pub(in crate::editor) fn new(scene: Scene) -> Self {
        Self {
            scene,
            done: Vec::new(),
            undone: Vec::new(),
            revision: 0,
            saved_id: Some(0),
            in_gesture: false,
        }
    }

    pub(in crate::editor) fn scene(&self) -> &Scene {
        &self.scene
    }

    pub(in crate::editor) fn revision(&self) -> u64 {
        self.revision
    }

    /// An edit that would make the scene invalid changes nothing.
    pub(in crate::editor) fn apply(&mut self, label: &str, edit: Edit) -> Result<(), Invalid> {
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
    pub(in crate::editor) fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    /// Takes back the gesture that is under way, and leaves nothing to redo.
    pub(in crate::editor) fn abandon_gesture(&mut self) {
        if self.in_gesture {
            _ = self.done.pop().map(|step| self.cross(step));
        }
    }

    /// Undoes or redoes until so many steps are done. Returns the objects that the last step crossed
    /// has changed or brought back, if it was one of objects.
    pub(in crate::editor) fn go_to(&mut self, position: usize) -> Option<Vec<usize>> {
        let mut objects = None;
        while let Some(step) = (self.done.len() > position).then(|| self.done.pop()).flatten() {
            let step = self.cross(step);
            objects = step.edit.objects();
            self.undone.push(step);
        }
        while let Some(step) = self.undone.pop_if(|_| self.done.len() < position) {
            let step = self.cross(step);
            objects = step.edit.objects();
            self.done.push(step);
        }
        objects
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

    pub(in crate::editor) fn mark_saved(&mut self) {
        self.end_gesture();
        self.saved_id = Some(self.state_id());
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
    use farfield_formats::document::{AssetPath, Lod, Material, Modifier, Object, Scatter};
    use farfield_formats::features::modifiers::Shape;
    use farfield_formats::features::planets::Planet;
    use farfield_formats::features::plants::{Kind, Rules};
    use farfield_formats::features::sea::Sea;
    use farfield_formats::world::{Day, Drawing, Ground, Site, Sky, Terrain, View};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn seed(seed: u32) -> Edit {
        Edit::Terrain(Terrain { seed, ..Terrain::default() })
    }

    /// One of every kind of edit. Some are out of range, and are refused.
    fn edit_for(scene: &Scene, kind: u8, number: u32) -> Edit {
        let (name, share) = (number.to_string(), (number % 110) as f32 / 100.0);
        let model: AssetPath = format!("{}.obj", number % 3).try_into().unwrap();
        let object = Object { name: name.clone(), ..Object::of(model.clone()) };
        let some = |count: usize| (0..count).filter(move |index| number >> (index % 32) & 1 == 1);
        let with_object = |index| (index, object.clone());
        let count = scene.objects.len();
        match kind {
            0 => seed(number),
            1 => Edit::Title(name),
            2 => Edit::RemoveObjects(some(count).collect()),
            3 => Edit::Objects(some(count).map(with_object).collect()),
            4 => Edit::Together(vec![
                Edit::AddObjects(vec![with_object(0)]),
                seed(number),
                Edit::RemoveObjects(vec![count]),
                seed(number / 2),
            ]),
            5 => Edit::Planet((share > 0.5).then(Planet::default), Scene::starter().terrain),
            6 => Edit::Sea(Some(Sea { waves: share, ..Sea::default() })),
            7 => Edit::Skies(vec![Sky { glare: share, ..Sky::default() }]),
            8 => Edit::Day(Day { cloud_seed: number, ..scene.day }),
            9 => Edit::Drawing(Drawing { pixel_error: share, ..scene.drawing }),
            10 => {
                Edit::Views([vec![View { name, ..View::default() }], scene.views.clone()].concat())
            }
            11 => Edit::Materials(vec![Material { name, ..Material::default() }]),
            12 => Edit::Lod(model, Lod { normal_guard: share > 0.5, ..Lod::default() }),
            13 => Edit::Ground(Ground { cliff_slope_deg: share * 90.0, ..scene.ground.clone() }),
            14 => Edit::Scene(Scene::starter().into()),
            15 => Edit::Features(vec![Modifier {
                name,
                hidden: false,
                pinned: true,
                site_deg: Site::default(),
                shape: Shape::Paint(None),
            }]),
            16 => Edit::Scatter(vec![Scatter {
                name,
                id: 0,
                hidden: false,
                kind: Kind::Model(model),
                rules: Rules::default(),
            }]),
            _ => Edit::AddObjects(some(count + 1).map(with_object).collect()),
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_run_of_edits_undoes_to_the_first_scene_and_redoes_to_the_last(run in prop::collection::vec((0..22_u8, any::<u32>(), 0..8_usize), 1..60)) {
            let mut history = History::new(Scene::default());
            let mut states = vec![Scene::default()];
            for (kind, number, then) in run {
                if history.apply("Edit", edit_for(history.scene(), kind, number)).is_ok() {
                    states.truncate(history.position());
                    states.push(history.scene().clone());
                }
                match then {
                    0 => drop(history.go_to(history.position().saturating_sub(2))),
                    1..4 => history.end_gesture(),
                    _ => {}
                }
                prop_assert_eq!(history.scene(), &states[history.position()]);
            }
            history.go_to(0);
            prop_assert_eq!(history.scene(), &Scene::default());
            prop_assert!(!history.has_unsaved_edits());
            for (position, state) in states.iter().enumerate() {
                history.go_to(position);
                prop_assert_eq!(history.scene(), state);
            }
            prop_assert_eq!(history.redo_label(), None);
        }
    }

    #[test]
    fn one_gesture_is_one_step() {
        let mut history = History::new(Scene::default());
        (2..10).for_each(|number| history.apply("Seed", seed(number)).unwrap());
        history.end_gesture();
        history.apply("Seed", seed(50)).unwrap();
        history.go_to(history.position() - 1);
        assert_eq!(history.scene().terrain.seed, 9);
        history.go_to(history.position() - 1);
        assert_eq!(history.scene(), &Scene::default());
    }

    #[test]
    fn the_changed_mark_clears_at_the_saved_state_only() {
        let mut history = History::new(Scene::default());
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
        let mut history = History::new(Scene::default());
        let flood = Edit::Sea(Some(Sea { level_m: f32::NAN, ..Sea::default() }));
        let refusal = history.apply("Both", Edit::Together(vec![seed(5), flood])).unwrap_err();
        assert!(refusal.to_string().starts_with("sea.level_m is NaN"));
        assert_eq!((history.scene(), history.undo_label()), (&Scene::default(), None));
    }
}
