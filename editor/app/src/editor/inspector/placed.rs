//! The things that have a place in the world: views and objects.

use farfield_formats::document::Object;
use farfield_formats::world::{COORDINATE_M, TURN_DEG, View};
use glam::DVec3;

use super::Subject;
use super::field::{Field, field};
use super::form::{Form, Unit};
use crate::editor::action::{Action, Purpose, Selection};
use crate::editor::document::Edit;
use crate::editor::viewport::MODES;
use crate::placement::rounded_m;

pub(super) fn view(
    form: &mut Form,
    views: &mut [View],
    index: usize,
    Subject { controls, scene, .. }: &Subject,
    after: &mut Vec<Action>,
) {
    let view = &mut views[index];
    form.text(("Name", "What visitors and `--view` call it"), &mut view.name);
    let before = view.clone();
    form.choice(("Controls", "How a visitor moves from here"), &mut view.mode, &MODES);
    let skies = scene.skies.iter().map(|sky| (Some(&sky.name), sky.name.as_str()));
    let mut sky = before.sky.as_ref();
    form.choice(
        ("Sky", "The sky that comes with this view"),
        &mut sky,
        &[(None, "As it is")].into_iter().chain(skies).collect::<Vec<_>>(),
    );
    view.sky = sky.cloned();
    form.number(
        ("Field of view", "From the top of the picture to the bottom"),
        field!(view.fov_deg),
        View::FOV_DEG,
        Unit::Degrees,
    );
    form.number(
        ("Heading", "0 is north and 90 is east"),
        field!(view.heading_deg),
        0.0..=360.0,
        Unit::Degrees,
    );
    form.number(
        ("Pitch", "How far it looks up"),
        field!(view.pitch_deg),
        View::PITCH_DEG,
        Unit::Degrees,
    );
    super::planet::site(form, &mut view.site_deg, scene);
    form.vector(
        ("Eye", "Where the camera is. Y counts from the ground"),
        &mut view.eye_m,
        &View::ALTITUDE_M,
        (2.0, " m"),
    );
    if *view != before {
        after.push(Action::Frame);
    }

    form.ui.add_space(8.0);
    match form.buttons([("Go there", true), ("Set from camera", true), ("Start here", index > 0)]) {
        Some(0) => after.push(Action::Frame),
        Some(1) => *view = View { sky: view.sky.take(), ..controls.view(view.name.clone()) },
        Some(_) => {
            views[..=index].rotate_right(1);
            after.push(Action::Select(Selection::View(0)));
        }
        None if index == 0 => form.note("Visitors start at this view."),
        None => {}
    }
}

pub(super) fn object(
    form: &mut Form,
    object: &mut Object,
    subject @ Subject { objects, library, scene, .. }: &Subject,
    after: &mut Vec<Action>,
) {
    if objects.len() > 1 {
        form.note("These are the fields of the last that was picked. A change goes to them all.");
    }
    form.text(("Name", "Only the editor shows it"), &mut object.name);
    form.switch(("Hidden", "A hidden object is neither drawn nor published"), &mut object.hidden);
    let model = library.model(&object.model);
    let extent = model.map(|model| {
        [0, 1, 2]
            .map(|axis| (model.bounds[1][axis] - model.bounds[0][axis]) * f64::from(object.scale))
    });

    form.section("Place");
    super::planet::site(form, &mut object.site_deg, scene);
    let speed = extent.map_or(0.1, |extent| extent.into_iter().fold(0.0, f64::max) / 100.0);
    form.vector(
        ("Position", "Where the model's origin is. On the ground, Y counts from there"),
        &mut object.position_m,
        &COORDINATE_M,
        (speed, " m"),
    );
    let mut on_ground = object.on_ground;
    form.switch(("On the ground", "Follows the terrain when that changes"), &mut on_ground);
    set_on_ground(object, on_ground, subject);
    form.vector(
        ("Turn", "About each axis"),
        Field::new(&mut object.rotation_deg, [0.0; 3]),
        &TURN_DEG,
        (0.5, "°"),
    );
    let scales = object.scale.min(0.001)..=object.scale.max(1000.0);
    form.number(
        ("Scale", "Metres for each unit of the model"),
        Field::new(&mut object.scale, 1.0),
        scales,
        Unit::Factor,
    );

    form.section("Model");
    form.note(object.model.to_string());
    match model.zip(extent) {
        Some((model, [x, y, z])) => {
            let triangles = model.chain.links.last().map_or(0, |finest| finest.triangles);
            form.note(format!("{triangles} triangles, {x:.1} × {y:.1} × {z:.1} m"));
            super::model::conventions(form, object, model.bounds);
        }
        None => {
            form.note("Not loaded");
            let relink = Action::Choose(Purpose::Relink(object.model.clone()));
            after.extend(form.buttons([("Relink…", true)]).map(|_| relink));
        }
    }
    let pressed = form.buttons([("Frame", true), ("Make a copy", true), ("Drop to ground", true)]);
    after.extend(
        pressed
            .map(|index| [Action::Frame, Action::Duplicate, Action::DropToGround][index].clone()),
    );
    if let Some(model) = model {
        super::material::slots(form, object, model, scene, after);
    }
}

fn set_on_ground(
    object: &mut Object,
    on_ground: bool,
    Subject { controls, library, .. }: &Subject,
) {
    if on_ground != object.on_ground {
        // It stays where it is: only what its height counts from changes.
        let height_m = |object: &Object| {
            library
                .place(object, controls.floor())
                .map_or(0.0, |(instance, _)| controls.space().unbend(instance.position_m.into()).y)
        };
        let before_m = height_m(object);
        object.on_ground = on_ground;
        object.position_m[1] += before_m - height_m(object);
    }
}

/// The edit that makes the object of that index `now`, and changes the others that are selected alike.
pub(super) fn with_the_others(active: usize, now: Object, subject: &Subject) -> Edit {
    let before = &subject.scene.objects[active];
    let alike = |mut other: Object| {
        if now.on_ground != before.on_ground {
            set_on_ground(&mut other, now.on_ground, subject);
        } else if now.position_m != before.position_m
            && (now.scale, now.rotation_deg) == (before.scale, before.rotation_deg)
        {
            let way_m = DVec3::from(now.position_m) - DVec3::from(before.position_m);
            other.position_m = rounded_m(DVec3::from(other.position_m) + way_m);
        }
        for (axis, angle_deg) in other.rotation_deg.iter_mut().enumerate() {
            *angle_deg =
                (*angle_deg + (now.rotation_deg[axis] - before.rotation_deg[axis])) % 360.0;
        }
        other.scale = (other.scale * (now.scale / before.scale))
            .clamp(*Object::SCALE.start(), *Object::SCALE.end());
        if now.hidden != before.hidden {
            other.hidden = now.hidden;
        }
        if now.name != before.name {
            other.name.clone_from(&now.name);
        }
        if now.materials != before.materials && other.model == now.model {
            other.materials.clone_from(&now.materials);
        }
        other
    };
    let each = |&index: &usize| {
        (
            index,
            if index == active { now.clone() } else { alike(subject.scene.objects[index].clone()) },
        )
    };
    Edit::Objects(subject.objects.iter().map(each).collect())
}
