//! A light that belongs to a model. The editor shows it, and moves it, on the first object of that model.

use farfield_bake::{angles_of, rotation_of};
use farfield_engine::Controls;
use farfield_formats::document::{AssetPath, Light, Object, Scene};
use glam::{DVec3, Quat, Vec3};

use crate::editor::plugin::{Entity, Transform};
use crate::editor::preview::Preview;
use crate::editor::state::EditorState;
use crate::placement::rounded_m;

/// The indices of the objects that show a model.
fn copies<'a>(model: &'a AssetPath, scene: &'a Scene) -> impl Iterator<Item = usize> {
    (0..scene.objects.len())
        .filter(move |&index| scene.objects[index].model == *model && !scene.objects[index].hidden)
}

/// With those that prefabs and repeats make.
pub(super) fn count_of_copies(light: &Light, scene: &Scene, preview: &Preview) -> usize {
    let shown = preview.all_objects().filter(|&object| preview.placed(object).next().is_some());
    shown
        .filter(|&object| {
            preview.object(scene, object).map(|object| &object.model) == light.model.as_ref()
        })
        .count()
}

pub(super) fn host_of<'a>(light: &Light, scene: &'a Scene) -> Option<&'a Object> {
    Some(&scene.objects[copies(light.model.as_ref()?, scene).next()?])
}

/// How long one unit of an object's model is on each axis.
fn size_of_unit(object: &Object) -> DVec3 {
    (Vec3::from(object.stretch) * object.scale).as_dvec3()
}

/// Where the light is on that object, in the terms of the object's own position.
pub(super) fn transform_on(light: &Light, host: &Object) -> Transform {
    let rotation = rotation_of(host.rotation_deg);
    let offset_m = rotation.as_dquat() * DVec3::from(light.position_m) * size_of_unit(host);
    Transform {
        rotation_deg: angles_of(rotation * rotation_of(light.rotation_deg)),
        scale: light.range_m,
        ..Transform::at(
            host.site_deg,
            (DVec3::from(host.position_m) + offset_m).into(),
            host.on_ground,
        )
    }
}

/// Undoes [`transform_on`]. The result is in the model's own axes and units.
pub(super) fn transform_within(transform: Transform, host: &Object) -> Transform {
    let inverse = rotation_of(host.rotation_deg).inverse();
    let offset_m = DVec3::from(transform.position_m) - DVec3::from(host.position_m);
    Transform {
        rotation_deg: angles_of(inverse * rotation_of(transform.rotation_deg)),
        scale: transform.scale,
        ..Transform::at(
            Default::default(),
            rounded_m(inverse.as_dquat() * offset_m / size_of_unit(host)),
            false,
        )
    }
}

/// A light's place and rotation in the camera's space.
pub(super) struct Pose {
    pub(super) point_m: DVec3,
    pub(super) rotation: Quat,
}

/// `None` for a light whose model no object shows.
pub(super) fn pose_of(
    light: &Light,
    scene: &Scene,
    preview: &Preview,
    controls: &Controls,
) -> Option<Pose> {
    let own = rotation_of(light.rotation_deg);
    let Some(model) = &light.model else {
        return Some(Pose {
            point_m: light.transform()?.point_in_m(preview.groups.anchor(light.group()), controls),
            rotation: own,
        });
    };
    let host = copies(model, scene).next()?;
    let (instance, _) = preview.instance_in(host, &controls.space())?;
    let rotation = Quat::from_array(instance.rotation);
    let offset_m =
        rotation.as_dquat() * DVec3::from(light.position_m) * size_of_unit(&scene.objects[host]);
    Some(Pose { point_m: DVec3::from(instance.position_m) + offset_m, rotation: rotation * own })
}

/// Has a light belong to another model, or to none. It stays where it is on the nearest object of that model.
pub(super) fn set_model(light: &mut Light, model: Option<AssetPath>, state: &EditorState) {
    let controls = &state.viewport.controls;
    let pose = pose_of(light, state.scene(), &state.preview, controls);
    light.model = model;
    let Some(Pose { point_m, rotation }) = pose else { return };
    let Some(model) = &light.model else {
        let placed = Transform::over_ground(point_m, controls);
        return light.set_transform(Transform {
            rotation_deg: angles_of(rotation),
            scale: light.range_m,
            ..placed
        });
    };
    let shown = copies(model, state.scene())
        .filter_map(|index| Some((index, state.preview.instance_in(index, &controls.space())?)));
    let nearest = shown.min_by(|(_, (_, a)), (_, (_, b))| {
        a.distance_to(point_m).total_cmp(&b.distance_to(point_m))
    });
    if let Some((host, (instance, _))) = nearest {
        let inverse = Quat::from_array(instance.rotation).inverse();
        let position = inverse.as_dquat() * (point_m - DVec3::from(instance.position_m))
            / size_of_unit(&state.scene().objects[host]);
        let within = Transform::at(Default::default(), rounded_m(position), false);
        light.set_transform(Transform {
            rotation_deg: angles_of(inverse * rotation),
            scale: light.range_m,
            ..within
        });
    }
}
