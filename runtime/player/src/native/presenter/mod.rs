//! Shows and plays a visit with egui, for the native player and the editor alike.

mod card;
mod labels;
mod rich_text;
mod sounds;
mod story;

use egui::{CursorIcon, Frame, OpenUrl, Response, Ui};
use farfield_formats::annotations::{Annotations, BakedCard, Block, Link, Span, is_allowed_link};
use farfield_world::space::Ray;
use glam::vec2;

use super::loader::Blobs;
use crate::visit::{Event, Sight, Venue, Visit};
use card::OpenCard;
use sounds::Sounds;

/// The picture that a visit is presented over.
pub struct Backdrop<'a> {
    /// Of the whole picture. It senses clicks.
    pub response: &'a Response,
    /// How far along a ray the ground is, as it is drawn.
    pub ground_along: &'a dyn Fn(&Ray) -> Option<f64>,
}

/// What a presenter cannot do itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// An action asks for the scene of that name in the same site.
    OpenScene(String),
    /// A picture or a sound has failed, for that reason.
    Warning(String),
}

/// The labels, the card, the caption and the sounds of one visit.
pub struct Presenter {
    annotations: Annotations,
    blobs: Blobs,
    card: Option<OpenCard>,
    /// The index of the view whose caption shows.
    caption: Option<usize>,
    sounds: Sounds,
    notices: Vec<Notice>,
}

impl Presenter {
    /// `blobs` has the pictures and the sounds, which are fetched when they are first needed.
    pub fn new(annotations: Annotations, blobs: Blobs) -> Self {
        let sounds = Sounds::new(&annotations.recordings);
        Self { annotations, blobs, card: None, caption: None, sounds, notices: Vec::new() }
    }

    /// Returns whether a card was open.
    pub fn close_card(&mut self) -> bool {
        self.card.take().is_some()
    }

    /// Shows the description and the credits, if there are any.
    pub fn show_about(&mut self, ctx: &egui::Context) {
        let Annotations { description, credits, .. } = &self.annotations;
        let words = Block {
            spans: vec![Span { text: description.clone(), ..Span::default() }],
            ..Block::default()
        };
        let text: Vec<_> =
            (!description.is_empty()).then_some(words).into_iter().chain(credits.clone()).collect();
        if !text.is_empty() {
            self.card = Some(OpenCard::new(
                ctx,
                BakedCard { title: "About".into(), text, picture: None },
                &self.blobs,
            ));
        }
    }

    /// Call it once a frame, after the visit's update. What the visitor does here shows from the next frame on.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        backdrop: &Backdrop,
        visit: &mut Visit,
        venue: &mut Venue,
    ) -> Vec<Notice> {
        let rect = backdrop.response.rect;
        let size = vec2(rect.width(), rect.height());
        let sight = Sight { controls: venue.controls, size, ground_along: backdrop.ground_along };
        let opened = labels::ui(ui, rect, &self.annotations.labels, |widths| {
            visit.lay_out_labels(venue.world, &sight, widths)
        });

        let pointer =
            backdrop.response.hover_pos().filter(|_| !venue.world.actions.triggers.is_empty());
        let ray = pointer.map(|at| sight.ray(vec2(at.x - rect.left(), at.y - rect.top())));
        let pointed_at = ray.and_then(|ray| Visit::pick_object(venue.controls, ray)?.object);
        if let Some(id) = pointed_at.filter(|&id| Visit::is_clickable(venue.world, id)) {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            if backdrop.response.clicked() {
                visit.click(venue, id);
            }
        }
        if let Some(hotspot) = opened {
            visit.open_hotspot(venue, hotspot as u32);
        }
        for event in visit.take_events() {
            self.hear(ui.ctx(), event);
            ui.ctx().request_repaint();
        }

        let caption = self.caption.and_then(|view| self.annotations.captions.get(view));
        if story::ui(ui, rect, caption.filter(|caption| !caption.is_empty()), visit, venue.controls)
        {
            self.caption = None;
        }
        self.card.take_if(|card| card.ui(ui, rect, &mut self.notices));
        let levels = Visit::sound_levels(venue.world, venue.controls);
        self.sounds.ui(ui, rect, &levels, &self.blobs, &mut self.notices);
        std::mem::take(&mut self.notices)
    }

    fn hear(&mut self, ctx: &egui::Context, event: Event) {
        match event {
            Event::ViewShown(view) => self.caption = Some(view as usize),
            Event::ViewLeft => self.caption = None,
            Event::HotspotOpened(hotspot) => {
                if let Some(card) =
                    self.annotations.labels.get(hotspot as usize).and_then(|label| label.card)
                {
                    self.hear(ctx, Event::Card(card));
                }
            }
            Event::Card(card) => {
                let card = self.annotations.cards.get(card as usize);
                self.card = card.map(|card| OpenCard::new(ctx, card.clone(), &self.blobs));
            }
            Event::Link(link) => match self.annotations.links.get(link as usize) {
                Some(Link::Scene(name)) => self.notices.push(Notice::OpenScene(name.clone())),
                Some(Link::Address(address)) if is_allowed_link(address) => {
                    self.open_link(ctx, address.clone());
                }
                _ => {}
            },
            Event::Sound(sound, plays) => self.sounds.want(sound as usize, plays),
            Event::TourStep { .. } | Event::ZoneCrossed(..) | Event::ObjectShown(..) => {}
        }
    }

    /// Only a click starts the visitor's browser. A zone or the start offers the link.
    fn open_link(&mut self, ctx: &egui::Context, address: String) {
        if ctx.input(|input| input.pointer.any_click()) {
            return ctx.open_url(OpenUrl::new_tab(address));
        }
        let link = Span { text: address.clone(), link: Some(address), ..Span::default() };
        let text = vec![Block { spans: vec![link], ..Block::default() }];
        self.card = Some(OpenCard::new(
            ctx,
            BakedCard { title: "Open this link?".into(), text, picture: None },
            &self.blobs,
        ));
    }
}

/// Dark, whatever the editor's theme, as in a browser.
fn panel<Inner>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> Inner) -> Inner {
    *ui.visuals_mut() = egui::Visuals::dark();
    ui.visuals_mut().widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(215);
    let fill = egui::Color32::from_rgba_unmultiplied(21, 27, 34, 240);
    Frame::new().fill(fill).corner_radius(14).inner_margin(14).show(ui, contents).inner
}

/// A button that shows a sign, with the name that a screen reader gives it.
fn sign_button(ui: &mut Ui, sign: &str, name: &str) -> bool {
    let button = ui.add_sized(
        [28.0; 2],
        egui::Button::new(egui::RichText::new(sign).size(17.0)).frame_when_inactive(false),
    );
    button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, name));
    button.on_hover_text(name).clicked()
}
