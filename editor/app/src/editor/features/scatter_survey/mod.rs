//! Says why the selected scatter layer places nothing in view. The answer is worked out in the background.

mod probe;

use anyhow::Result;
use egui::Id;
use farfield_formats::document::Scatter;
use farfield_world::features::planets::Climate;

use crate::editor::plugin::{EntityKind, Plugin};
use crate::editor::property_grid::PropertyGrid;
use crate::editor::state::EditorState;
use crate::editor::task::Task;
use crate::editor::viewport::Sight;
use probe::Probe;

pub(super) struct ScatterSurveyPlugin;

/// What an answer depends on.
#[derive(Clone, Copy, PartialEq)]
struct Question {
    layer_id: u8,
    sight: Sight,
    edition: u64,
}

/// It is kept in egui's memory, where the inspector can reach it.
#[derive(Clone)]
struct Answer {
    layer_id: u8,
    /// Empty if the layer places something.
    reasons: Vec<String>,
}

#[derive(Default)]
struct Survey {
    asked: Option<Question>,
    running: Option<(Question, Task<Vec<String>>)>,
}

fn answer_id() -> Id {
    Id::unique("scatter survey")
}

impl Plugin for ScatterSurveyPlugin {
    fn kinds(&self) -> Vec<Box<dyn EntityKind>> {
        Vec::new()
    }

    fn update(&self, ctx: &egui::Context, state: &mut EditorState) -> Result<()> {
        let selected = state.active::<Scatter>().map(|(_, layer)| layer.id);
        let (preview, survey) = (&state.preview, state.resources.get_mut::<Survey>());
        let mut layers = preview.world.scatter_layers.iter();
        let Some(&layer) = layers.find(|layer| Some(layer.scatter.id) == selected) else {
            *survey = Survey::default();
            ctx.data_mut(|data| data.remove::<Answer>(answer_id()));
            return Ok(());
        };
        if let Some((Question { layer_id, .. }, reasons)) = Task::finished(&mut survey.running) {
            let answer = Answer { layer_id, reasons: reasons? };
            ctx.data_mut(|data| data.insert_temp(answer_id(), answer));
        }
        let sight = state.viewport.sight();
        let question = Question { layer_id: layer.scatter.id, sight, edition: preview.edition };
        // A line that came or went during a drag would move the slider from under the pointer.
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        if survey.running.is_none() && !is_dragging && survey.asked != Some(question) {
            let (land, sea) = (preview.land.clone(), preview.world.sea);
            let climate = Climate::of(&preview.world);
            let run = move || Ok(Probe::new(&land, sea, climate, layer, sight).reasons());
            (survey.asked, survey.running) =
                (Some(question), Some((question, Task::spawn(ctx, run))));
        }
        Ok(())
    }
}

/// Adds the reasons to the layer's inspector, if there are any.
pub(super) fn explain(grid: &mut PropertyGrid, layer: &Scatter) {
    let answer = grid.ui.data(|data| data.get_temp::<Answer>(answer_id()));
    let answer = answer.filter(|answer| answer.layer_id == layer.id && !answer.reasons.is_empty());
    // A scope of its own keeps the ids of the fields below, and so their focus, when the line comes or goes.
    grid.ui.scope(|ui| {
        let mut grid = PropertyGrid { ui, changed: None };
        if layer.hidden {
            grid.warning("It places nothing while it is hidden.");
        } else if let Some(Answer { reasons, .. }) = answer {
            grid.warning(&format!("None found in view. {}", reasons.join(" ")));
        }
    });
}
