//! Actions and trigger zones. The names that a scene gives become indices.

use std::collections::HashMap;

use farfield_formats::annotations::Link;
use farfield_formats::document::{Card, Object, Scene, TriggerAction, TriggerZone};
use farfield_formats::features::actions::{BakedAction, BakedZone, Cause, Trigger};
use glam::{DQuat, DVec3};

use crate::Library;
use crate::assembly::Assembly;
use crate::placing::{Placer, Pose};

pub(super) fn fill_section(scene: &Scene, library: &mut Library, assembly: &mut Assembly) {
    let mut resolver = Resolver { scene, library, assembly, groups: HashMap::new() };
    resolver.add(Cause::Start, &scene.on_start, &|| "the start".into());
    for (index, hotspot) in scene.hotspots.iter().enumerate() {
        if let Some(&baked) = resolver.assembly.indices.hotspots.get(&index) {
            resolver.add(Cause::HotspotOpened(baked), &hotspot.on_click, &|| {
                format!("the hotspot {:?}", hotspot.name)
            });
        }
    }
    let placer = Placer::default();
    for (index, zone) in (0..).zip(scene.zones.iter().filter(|zone| !zone.hidden)) {
        add_zone(zone, &placer, resolver.assembly);
        let owner = &|| format!("the zone {:?}", zone.name);
        resolver.add(Cause::ZoneEntered(index), &zone.on_enter, owner);
        resolver.add(Cause::ZoneLeft(index), &zone.on_leave, owner);
    }
    let is_active =
        |(_, object): &(_, &Object)| object.starts_hidden || !object.on_click.is_empty();
    for (index, object) in scene.objects.iter().enumerate().filter(is_active) {
        for id in resolver.assembly.baked.ids_of(index).to_vec() {
            resolver.add(Cause::ObjectClicked(id), &object.on_click, &|| {
                format!("the object {:?}", object.name)
            });
            if object.starts_hidden {
                resolver.assembly.baked.manifest.set_shown(id, false);
            }
        }
    }
}

fn add_zone(zone: &TriggerZone, placer: &Placer, assembly: &mut Assembly) {
    let Pose { position_m, attitude } = placer.place(
        assembly,
        zone.site_deg,
        zone.position_m,
        zone.on_ground,
        zone.group.as_deref(),
    );
    let rotation = attitude * DQuat::from_rotation_y(zone.turn_deg.to_radians().into());
    let centre_m = position_m + rotation * DVec3::Y * f64::from(zone.size_m[1] / 2.0);
    let baked = BakedZone {
        centre_m: centre_m.into(),
        rotation: rotation.as_quat().into(),
        size_m: zone.size_m,
        once: zone.once,
    };
    assembly.baked.manifest.actions.zones.push(baked);
    assembly.baked.annotations.zones.push(zone.name.clone());
}

struct Resolver<'a> {
    scene: &'a Scene,
    library: &'a Library,
    assembly: &'a mut Assembly,
    /// By the name of its objects, the index of a group.
    groups: HashMap<&'a str, u32>,
}

impl<'a> Resolver<'a> {
    /// An action whose target is missing is left out, with a warning that names its `owner`.
    fn add(&mut self, cause: Cause, actions: &'a [TriggerAction], owner: &dyn Fn() -> String) {
        for action in actions {
            if let Some(action) = self.resolve(action, &format!("an action of {} names", owner())) {
                self.assembly.baked.manifest.actions.triggers.push(Trigger { cause, action });
            }
        }
    }

    fn resolve(&mut self, action: &'a TriggerAction, user: &str) -> Option<BakedAction> {
        let scene = self.scene;
        Some(match action {
            TriggerAction::ShowCard(Card { title, text, picture }) => BakedAction::ShowCard(
                self.assembly.add_card(self.library, title, text, picture.as_ref()),
            ),
            TriggerAction::GoToView(name) => {
                let found = scene.views.iter().position(|view| view.name == *name);
                BakedAction::GoToView(self.assembly.or_warn(found, user, "view", name)? as u32)
            }
            TriggerAction::SetSky(name) => {
                let found = scene.skies.iter().position(|sky| sky.name == *name);
                BakedAction::SetSky(self.assembly.or_warn(found, user, "sky", name)? as u32)
            }
            TriggerAction::Show(name) => BakedAction::Show(self.group(name, user)?),
            TriggerAction::Hide(name) => BakedAction::Hide(self.group(name, user)?),
            TriggerAction::Toggle(name) => BakedAction::Toggle(self.group(name, user)?),
            TriggerAction::PlaySound(name) => BakedAction::PlaySound(self.sound(name, user)?),
            TriggerAction::StopSound(name) => BakedAction::StopSound(self.sound(name, user)?),
            TriggerAction::OpenLink(address) => self.link(Link::Address(address.clone())),
            TriggerAction::OpenScene(name) => {
                self.assembly.or_warn((!name.is_empty()).then_some(()), user, "scene", name)?;
                self.link(Link::Scene(name.clone()))
            }
        })
    }

    fn group(&mut self, name: &'a str, user: &str) -> Option<u32> {
        if !self.groups.contains_key(name) {
            let objects = self.assembly.objects_named(self.scene, name, user);
            objects.first()?;
            let baked = &mut self.assembly.baked;
            let ids = objects.into_iter().flat_map(|index| baked.ids_of(index)).copied().collect();
            self.groups.insert(name, baked.manifest.actions.groups.len() as u32);
            baked.manifest.actions.groups.push(ids);
        }
        self.groups.get(name).copied()
    }

    fn sound(&mut self, name: &str, user: &str) -> Option<u32> {
        let found = self.scene.sounds.iter().find(|sound| sound.name == name && !sound.hidden);
        self.assembly.or_warn(found, user, "sound", name)?;
        // In the editor, its file may not be baked yet.
        let recordings = &self.assembly.baked.annotations.recordings;
        recordings.iter().position(|recording| recording.name == name).map(|index| index as u32)
    }

    fn link(&mut self, link: Link) -> BakedAction {
        let links = &mut self.assembly.baked.annotations.links;
        links.push(link);
        BakedAction::Open(links.len() as u32 - 1)
    }
}
