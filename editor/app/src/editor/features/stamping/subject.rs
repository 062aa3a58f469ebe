//! What is stamped.

use anyhow::Result;
use farfield_engine::Controls;
use farfield_formats::document::{Group, Object, PrefabInstance, Primitive};
use farfield_world::space::Bounds;
use glam::DVec3;

use crate::editor::document::{Edit, EditorScene, EntityId};
use crate::editor::landing::Landing;
use crate::editor::plugin::{Entity, Transform, ViewContext};
use crate::editor::preview::Preview;
use crate::editor::state::EditorState;
use crate::names::Numbering;
use crate::placement::{own_box, roof_on, upright_deg};

#[derive(Clone, PartialEq)]
pub(super) enum Subject {
    /// Each copy has all of its fields but its place.
    Object(Box<Object>),
    /// With the group that the copies follow.
    Prefab(EntityId),
}

/// What shows where a copy will go: its subject as it stands upright, before it is turned about the vertical.
pub(super) struct Ghost {
    /// Its tilt and its size.
    pub(super) upright: Transform,
    /// From its origin to the point that it stands on.
    pub(super) foot_m: DVec3,
    /// The box around it, counted from that point.
    pub(super) bounds: Bounds,
    pub(super) levels_ground: bool,
}

/// A roof that is cut to the shape under it, and where it then stands.
pub(super) struct FittedRoof {
    pub(super) object: Object,
    pub(super) landing: Landing,
}

impl Subject {
    /// `Some` for a roof or a cone that lands on the top of an upright box or cylinder, which is the object `host`.
    pub(super) fn as_roof_of(
        &self,
        host: usize,
        landing: &Landing,
        view: &ViewContext,
    ) -> Option<FittedRoof> {
        let (Self::Object(roof), Some(walls)) = (self, view.scene.objects.get(host)) else {
            return None;
        };
        let (_, bounds) = view.preview.instance_in(host, &view.viewport.controls.space())?;
        let object = roof_on(roof, walls).filter(|_| landing.normal.y > 0.99)?;
        Some(FittedRoof {
            object,
            landing: Landing { point_m: bounds.centre().with_y(bounds.max.y), ..*landing },
        })
    }

    /// `None` for a prefab that has been removed.
    pub(super) fn name(&self, scene: &EditorScene) -> Option<String> {
        match self {
            Self::Object(object) => Some(object.label(0)),
            Self::Prefab(id) => Some(scene.get::<Group>(*id)?.name.clone()),
        }
    }

    pub(super) fn is_primitive(&self) -> bool {
        matches!(self, Self::Object(object) if Primitive::of(&object.model).is_some())
    }

    pub(super) fn turn_deg(&self, scene: &EditorScene) -> f32 {
        match self {
            Self::Object(object) => object.rotation_deg[1],
            Self::Prefab(id) => scene.get::<Group>(*id).map_or(0.0, |group| group.rotation_deg[1]),
        }
    }

    /// `None` while its model is not baked.
    pub(super) fn ghost(
        &self,
        scene: &EditorScene,
        preview: &Preview,
        controls: &Controls,
    ) -> Option<Ghost> {
        match self {
            Self::Object(object) => {
                let object =
                    Object { rotation_deg: upright_deg(object.rotation_deg), ..(**object).clone() };
                let Bounds { min, max } =
                    own_box(&object, preview.library.shown_model(&object.model)?.bounds);
                let (foot_m, levels_ground) =
                    (min.midpoint(max).with_y(min.y), object.levels_ground);
                Some(Ghost {
                    upright: object.transform()?,
                    foot_m,
                    bounds: Bounds { min: min - foot_m, max: max - foot_m },
                    levels_ground,
                })
            }
            Self::Prefab(id) => {
                let group = scene.get::<Group>(*id)?;
                let is_member = |object: &Object| {
                    preview.groups.around(object.group()).any(|around| around.name == group.name)
                };
                let members: Vec<_> = (0..scene.objects.len())
                    .filter(|&index| is_member(&scene.objects[index]))
                    .collect();
                let levels_ground = members.iter().any(|&index| scene.objects[index].levels_ground);
                let pivot = Transform::of_group(group);
                let pivot_m = pivot.heading().inverse() * pivot.point_m(controls);
                let bounds = match preview.box_around(pivot.heading(), members, &controls.space()) {
                    Some(Bounds { min, max }) => Bounds { min: min - pivot_m, max: max - pivot_m },
                    None => Bounds::at(DVec3::Y * 0.5).widened(0.5),
                };
                Some(Ghost {
                    upright: Transform { rotation_deg: upright_deg(pivot.rotation_deg), ..pivot },
                    foot_m: DVec3::ZERO,
                    bounds,
                    levels_ground,
                })
            }
        }
    }

    /// Adds a copy under a numbered name, and selects it.
    pub(super) fn put(&self, transform: Transform, state: &mut EditorState) -> Result<()> {
        let scene = state.scene();
        let Some(name) = self.name(scene) else { return Ok(()) };
        let edit = match self {
            Self::Object(object) => {
                let name =
                    Numbering::after(scene.objects.iter().map(|other| &*other.name)).take(&name);
                let mut copy = Object { name, ..(**object).clone() };
                copy.set_transform(transform);
                Edit::append(scene, vec![copy])
            }
            Self::Prefab(_) => {
                let taken = scene.prefabs.iter().map(|other| &*other.name).chain([&*name]);
                let mut copy = PrefabInstance {
                    name: Numbering::after(taken).take(&name),
                    of: name,
                    ..PrefabInstance::default()
                };
                copy.set_transform(transform);
                Edit::append(scene, vec![copy])
            }
        };
        state.add("Stamp", edit)
    }
}
