//! The day: its states along 24 hours, and the hour that is showing.

use egui::{Align2, Button, Color32, DragValue, FontId, Rect, Sense, Shape, Ui, pos2, vec2};
use farfield_engine::SkyChoice;
use farfield_formats::world::{Day, Palette, Sky};
use farfield_world::sky::{around_hour, sample};

use super::palette::gradient;
use crate::editor::action::Action;
use crate::editor::document::{Edit, EditorScene, EntityId, set};
use crate::editor::icons;
use crate::editor::theme::ACCENT;

#[derive(Default)]
pub(super) struct Timeline {
    pub(super) plays: bool,
}

impl Timeline {
    /// `shown` is the sky or the hour that the viewport has.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        scene: &EditorScene,
        selected: EntityId,
        shown: &mut SkyChoice,
        actions: &mut Vec<Action>,
    ) {
        let first_hour = scene.skies.iter().find_map(|sky| sky.hour);
        let hour = match *shown {
            SkyChoice::Hour(hour) => Some(hour),
            SkyChoice::State(index) => scene.skies.get(index).and_then(|sky| sky.hour),
        };
        ui.add_space(4.0);
        ui.horizontal(|ui| self.controls(ui, scene.day, hour, first_hour.is_some(), actions));
        let Some(first_hour) = first_hour else {
            self.plays = false;
            return;
        };
        if self.plays {
            let passed = ui.input(|input| input.stable_dt) * 24.0 / scene.day.length_s;
            *shown = SkyChoice::Hour((hour.unwrap_or(first_hour) + passed) % 24.0);
            ui.ctx().request_repaint();
        }

        let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), 52.0), Sense::hover());
        let track = Rect::from_min_max(whole.min + vec2(8.0, 0.0), whole.max - vec2(8.0, 26.0));
        gradient(ui.painter(), track, |share| {
            let (pair, share) = around_hour(&scene.skies, share * 24.0).unwrap_or_default();
            let at =
                |at| pair.map(|index| sample(scene.skies[index].stops(Palette::TowardSun), at));
            [45.0, 2.0].map(at).map(|[from, to]| from.mix(to, share).srgb())
        });
        let response = icons::canvas(ui, track, "Day timeline", Sense::click_and_drag())
            .on_hover_text("Drag to go through the day");
        if let Some(at) = response.interact_pointer_pos() {
            (*shown, self.plays) = (SkyChoice::Hour(hour_under(track, at.x)), false);
        }
        if let Some(hour) = hour {
            let x = track.lerp_inside([hour / 24.0, 0.0]).x;
            ui.painter().vline(
                x,
                track.y_range().expand(2.0),
                (4.0, Color32::from_black_alpha(140)),
            );
            ui.painter().vline(x, track.y_range().expand(2.0), (2.0, Color32::WHITE));
        }
        markers(ui, track, scene, selected, actions);
    }

    fn controls(
        &mut self,
        ui: &mut Ui,
        before: Day,
        hour: Option<f32>,
        has_day: bool,
        actions: &mut Vec<Action>,
    ) {
        let play = Button::new(if self.plays { "Pause" } else { "Play the day" })
            .min_size(vec2(90.0, 0.0));
        self.plays ^= ui.add_enabled(has_day, play).clicked();
        if !has_day {
            ui.weak("Tick “In the day” for two skies or more, and they blend through the hours.");
            return;
        }
        let minutes = hour.map(|hour| (hour * 60.0).round() as u32);
        ui.monospace(
            minutes.map_or("--:--".into(), |minutes| {
                format!("{:02}:{:02}", minutes / 60, minutes % 60)
            }),
        );
        ui.separator();
        let (mut day, label) = (before, ui.label("Day length"));
        ui.add(
            DragValue::new(&mut day.length_s)
                .range(Day::LENGTH_S)
                .max_decimals(0)
                .suffix(" s")
                .update_while_editing(false),
        )
        .labelled_by(label.id);
        ui.checkbox(&mut day.plays, "Plays for visitors");
        actions.extend((day != before).then(|| Action::edit("Day", set!(day = day))));
    }
}

/// To the nearest three minutes.
fn hour_under(track: Rect, x: f32) -> f32 {
    (((x - track.left()) / track.width()).clamp(0.0, 1.0) * 480.0).round() / 20.0
}

fn markers(
    ui: &Ui,
    track: Rect,
    scene: &EditorScene,
    selected: EntityId,
    actions: &mut Vec<Action>,
) {
    let mut named: Vec<Rect> = Vec::new();
    // The selected one is named first, where names would overlap.
    let mut skies: Vec<_> = scene.entries::<Sky>().collect();
    skies.sort_by_key(|(id, _)| *id != selected);
    for (id, sky) in skies {
        let Sky { hour: Some(hour), name, .. } = sky else { continue };
        let tip = pos2(track.lerp_inside([hour / 24.0, 0.0]).x, track.bottom());
        let response = ui.interact(
            Rect::from_min_max(tip - vec2(7.0, 0.0), tip + vec2(7.0, 14.0)),
            ui.scope_id().with(id),
            Sense::click_and_drag(),
        );
        let response = icons::named(response, &format!("Hour of {name}"));
        if response.dragged()
            && let Some(at) = response.interact_pointer_pos()
        {
            let moved = Sky { hour: Some(hour_under(track, at.x)), ..sky.clone() };
            actions.extend((moved != *sky).then(|| Action::edit("Hour", Edit::replace(id, moved))));
        }
        actions
            .extend((response.clicked() || response.drag_started()).then_some(Action::Select(id)));
        let colour = if id == selected {
            ACCENT
        } else {
            Color32::from_gray(if response.on_hover_text(name).hovered() { 255 } else { 170 })
        };
        ui.painter().add(Shape::convex_polygon(
            vec![tip, tip + vec2(6.0, 10.0), tip + vec2(-6.0, 10.0)],
            colour,
            (0.0, colour),
        ));

        let text = ui.painter().layout_no_wrap(
            name.clone(),
            FontId::proportional(11.0),
            ui.visuals().text_color(),
        );
        let mut place = Align2::CENTER_TOP.anchor_size(tip + vec2(0.0, 11.0), text.size());
        place = place.translate(vec2(
            (track.left() - place.left()).max(0.0) + (track.right() - place.right()).min(0.0),
            0.0,
        ));
        if named.iter().all(|other| !other.expand(3.0).intersects(place)) {
            ui.painter().galley(place.min, text, colour);
            named.push(place);
        }
    }
}
