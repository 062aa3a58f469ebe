//! What can be added to a scene: the Add menu, and the outliner's + buttons.

use farfield_formats::document::{AssetPath, Scene};
use farfield_formats::features::plants::SCATTER_LAYERS;
use farfield_formats::world::{Ground, Sky, Terrain};

use super::Command;
use crate::editor::action::{Action, Addition, Purpose, Target};
use crate::editor::inspector::BUILT_IN;
use crate::editor::scatter::starters;
use crate::editor::sky::PRESET_SKIES;
use crate::editor::things::Group;
use crate::editor::tools::TEMPLATES;

pub(super) fn all(scene: &Scene) -> Vec<Command> {
    let mut commands = Vec::new();
    for (group, submenu) in [
        (Group::Features, ""),
        (Group::Scatter, "Plants and rocks"),
        (Group::Materials, "Materials"),
        (Group::Skies, "Skies"),
        (Group::Terrain, ""),
        (Group::Ground, ""),
        (Group::Views, ""),
        (Group::Objects, ""),
    ] {
        let first = commands.len();
        commands.extend(of_group(group, scene).into_iter().map(|command| command.under(submenu)));
        commands[first].starts_section = matches!(group, Group::Scatter | Group::Terrain);
    }
    commands
}

pub(in crate::editor) fn of_group(group: Group, scene: &Scene) -> Vec<Command> {
    let add = |label: &str, addition| vec![Command::new(label, Action::Add(addition))];
    let choose = |label: &str, purpose| [Command::new(label, Action::Choose(purpose))];
    let commands: Vec<Command> = match group {
        Group::Terrain => add("Terrain layer", Addition::Layer),
        Group::Ground => add("Ground zone", Addition::Zone),
        Group::Views => add("View from the camera", Addition::View),
        Group::Objects => choose("Model…", Purpose::Import).into(),
        Group::Features => {
            let templates = TEMPLATES.iter().enumerate().flat_map(|(section, templates)| {
                templates.iter().enumerate().map(move |(index, &(template, name))| Command {
                    starts_section: section > 0 && index == 0,
                    ..Command::new(name, Action::AddFeature(template))
                })
            });
            templates.chain(choose("Heightmap…", Purpose::Heightmap)).collect()
        }
        Group::Materials => {
            let kinds = BUILT_IN[1..].iter().copied().chain([(None, "Plain")]);
            let kinds = kinds.flat_map(|(kind, name)| add(name, Addition::Material(kind)));
            let from_file = choose("From a picture…", Purpose::Picture(Target::ByName));
            kinds.chain(from_file).collect()
        }
        Group::Scatter => {
            let layers = starters(scene)
                .into_iter()
                .map(|layer| Command::new(layer.name.clone(), Action::AddScatter(layer.into())));
            layers.collect()
        }
        Group::Skies => {
            let skies = PRESET_SKIES
                .iter()
                .map(|sky| Command::new(&sky.name, Action::AddSky(sky.clone().into())));
            skies.chain(choose("From a file…", Purpose::AddSkies)).collect()
        }
    };
    commands.into_iter().map(|command| command.when(has_room(group, scene))).collect()
}

pub(in crate::editor) fn has_room(group: Group, scene: &Scene) -> bool {
    match group {
        Group::Terrain => scene.terrain.layers.len() < *Terrain::LAYERS.end(),
        Group::Ground => scene.ground.zones.len() < *Ground::<AssetPath>::ZONES.end(),
        Group::Features => scene.features.len() < *Scene::FEATURES.end(),
        Group::Materials => scene.materials.len() < *Scene::MATERIALS.end(),
        Group::Scatter => scene.scatter.len() < *SCATTER_LAYERS.end(),
        Group::Skies => scene.skies.len() < *Sky::STATES.end(),
        Group::Views | Group::Objects => true,
    }
}
