//! A light as an entity.

use std::collections::BTreeSet;

use egui::Ui;
use farfield_formats::document::{AssetPath, Light, Primitive, Scene};
use farfield_formats::features::lights::{Emitter, LIGHTS};
use farfield_formats::world::{COORDINATE_M, ROTATION_DEG, SHARE};
use glam::{DVec2, DVec3, dvec3};

use super::attachment::{self, Pose};
use super::placing;
use crate::editor::action::Action;
use crate::editor::command::Command;
use crate::editor::document::{Edit, Stored};
use crate::editor::icons::Icon;
use crate::editor::panes::Workspace;
use crate::editor::plugin::{
    AddButton, AddMenu, Entity, InspectorContext, KindInfo, Placement, Section, Transform,
    ViewContext,
};
use crate::editor::property_grid::{DragStyle, Field, PropertyGrid, Unit, field};
use crate::editor::resources::Resources;
use crate::editor::state::EditorState;
use crate::editor::theme::ACCENT;
use crate::editor::viewport::{Projection, circle};

const SECTION: Section = Section {
    title: "Lights",
    folded_in: &[Workspace::Materials],
    add_name: "Add a light",
    add_button: AddButton::ListsAll,
    add_menu: AddMenu { starts_section: true, ..AddMenu::at(80) },
};

const USUAL_CONE_DEG: f32 = 70.0;

impl Stored for Light {
    fn all(scene: &Scene) -> &[Self] {
        &scene.lights
    }

    fn list(scene: &mut Scene) -> Option<&mut Vec<Self>> {
        Some(&mut scene.lights)
    }

    fn name(&self) -> Option<&str> {
        Some(&self.name)
    }
}

impl Entity for Light {
    const INFO: &KindInfo = &KindInfo {
        workspace: Workspace::Models,
        placement: Placement::Marker,
        most: *LIGHTS.end(),
        ..KindInfo::list("Light", Icon::Lightbulb, 71, SECTION)
    };

    fn inspect(
        &self,
        grid: &mut PropertyGrid,
        cx: InspectorContext,
        _: &mut Vec<Action>,
    ) -> Option<Edit> {
        cx.edit(self, |light| {
            grid.text(("Name", "What the outliner calls it"), &mut light.name);
            grid.switch(
                ("Hidden", "A hidden light neither shines nor is published"),
                &mut light.hidden,
            );
            emitter_fields(grid, light);
            place_fields(grid, light, cx);
        })
    }

    fn add_commands(_: &EditorState) -> Vec<Command> {
        vec![placing::command("Light"), placing::model_command()]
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

    fn is_hidden(&self) -> Option<bool> {
        Some(self.hidden)
    }

    fn set_hidden(&mut self, hidden: bool) {
        self.hidden = hidden;
    }

    /// A ring at its range, or a spot light's cone.
    fn handles(&self, ui: &Ui, projection: &Projection, view: &mut ViewContext, _: &mut Resources) {
        let Some(Pose { point_m, rotation }) =
            attachment::pose_of(self, view.scene, view.preview, &view.viewport.controls)
        else {
            return;
        };
        let (sine, cosine) = self
            .cone_deg
            .map_or((1.0, 0.0), |cone_deg| f64::from(cone_deg / 2.0).to_radians().sin_cos());
        let rim_m = |way: DVec2| {
            point_m
                + rotation.as_dquat()
                    * dvec3(way.x * sine, -cosine, way.y * sine)
                    * f64::from(self.range_m)
        };
        projection.line(ui, circle().map(rim_m), 1.5, ACCENT);
        for way in [DVec2::X, DVec2::Y].into_iter().filter(|_| self.cone_deg.is_some()) {
            projection.line(ui, [rim_m(way), point_m, rim_m(-way)], 1.5, ACCENT);
        }
    }

    /// Its range stands for its scale. One that belongs to a model has no place of its own.
    fn transform(&self) -> Option<Transform> {
        let Self { site_deg, position_m, on_ground, rotation_deg, range_m, .. } = *self;
        self.model.is_none().then_some(Transform {
            rotation_deg,
            scale: range_m,
            ..Transform::at(site_deg, position_m, on_ground)
        })
    }

    fn set_transform(
        &mut self,
        Transform { site_deg, position_m, on_ground, rotation_deg, scale, .. }: Transform,
    ) {
        (self.site_deg, self.position_m, self.on_ground) = (site_deg, position_m, on_ground);
        self.rotation_deg = if self.cone_deg.is_some() { rotation_deg } else { [0.0; 3] };
        self.range_m = scale.clamp(*Emitter::RANGE_M.start(), *Emitter::RANGE_M.end());
    }

    fn transform_in(&self, scene: &Scene) -> Option<Transform> {
        attachment::host_of(self, scene)
            .map(|host| attachment::transform_on(self, host))
            .or(self.transform())
    }

    fn set_transform_in(&mut self, scene: &Scene, transform: Transform) {
        let host = attachment::host_of(self, scene);
        self.set_transform(
            host.map_or(transform, |host| attachment::transform_within(transform, host)),
        );
    }

    fn marker_m(&self, state: &EditorState) -> Option<DVec3> {
        Some(
            attachment::pose_of(self, state.scene(), &state.preview, &state.viewport.controls)?
                .point_m,
        )
    }
}

fn emitter_fields(grid: &mut PropertyGrid, light: &mut Light) {
    grid.section("Light");
    grid.colour(("Colour", "Its hue"), field!(light.colour));
    let caption =
        ("Range", "The distance at which it has faded to nothing. A longer one is brighter too");
    grid.number(caption, field!(light.range_m), Emitter::RANGE_M, Unit::Metres);
    let caption = ("Strength", "At 1, a surface shows its own colour at a quarter of the range");
    grid.number(caption, field!(light.strength), Light::STRENGTH, Unit::Fine);
    grid.number(
        ("Flicker", "From steady to a flame in the wind. Animate shows it"),
        field!(light.flicker),
        SHARE,
        Unit::Plain,
    );
    grid.number(
        ("Glow", "How brightly the light itself shows, as a point"),
        field!(light.glow),
        Emitter::GLOW,
        Unit::Plain,
    );
    grid.switch(("On at dusk", "It is off while the sky is bright"), &mut light.at_dusk);
    grid.switch(
        ("Shadows", "Models block it, except for their glass and what glows"),
        &mut light.shadows,
    );

    let mut is_spot = light.cone_deg.is_some();
    grid.switch(
        ("Spot light", "It shines in a cone, which points down until it is turned"),
        &mut is_spot,
    );
    light.cone_deg = is_spot.then(|| light.cone_deg.unwrap_or(USUAL_CONE_DEG));
    if let Some(cone_deg) = &mut light.cone_deg {
        grid.number(
            ("Cone", "From one side of it to the other"),
            Field::new(cone_deg, USUAL_CONE_DEG),
            Emitter::CONE_DEG,
            Unit::Degrees,
        );
        grid.number(
            ("Softness", "The share of the cone over which it fades"),
            field!(light.softness),
            SHARE,
            Unit::Plain,
        );
        grid.vector(
            ("Turn", "About each axis"),
            field!(light.rotation_deg),
            &ROTATION_DEG,
            DragStyle::degrees(0.5),
        );
    }
}

fn place_fields(grid: &mut PropertyGrid, light: &mut Light, cx: InspectorContext) {
    grid.section("Place");
    let before = light.model.clone();
    let models: BTreeSet<&AssetPath> =
        cx.scene.objects.iter().map(|object| &object.model).chain(&before).collect();
    let name_of = |model: &&AssetPath| match (Primitive::of(model), Primitive::variant_of(model)) {
        (Some(shape), 0) => format!("Every {}", shape.noun().to_lowercase()),
        (Some(shape), number) => format!("{} with lights {number}", shape.noun()),
        (None, _) => model.to_string(),
    };
    let names: Vec<_> = models.iter().map(name_of).collect();
    let named = models
        .into_iter()
        .zip(&names)
        .map(|(model, name)| (Some(model), name.rsplit('/').next().unwrap_or(name)));
    let options: Vec<_> = [(None, "No model")].into_iter().chain(named).collect();
    let mut chosen = before.as_ref();
    grid.choice(("Part of", "Every object of that model has the light"), &mut chosen, &options);
    if chosen != before.as_ref() {
        attachment::set_model(light, chosen.cloned(), cx.state);
    }
    if let Some(mut transform) = light.transform() {
        transform.place_fields(grid, cx.scene, &cx.state.viewport.controls);
        light.set_transform(transform);
        return;
    }
    grid.vector(
        ("Position", "In the model's own axes and units"),
        &mut light.position_m,
        &COORDINATE_M,
        DragStyle::plain(0.02),
    );
    grid.note(match attachment::count_of_copies(light, cx.scene, &cx.state.preview) {
        0 => "No object shows this model, so the light is nowhere.".into(),
        1 => "One object has this light.".into(),
        count => format!("{count} objects have this light. Its handles are on the first of them."),
    });
}
