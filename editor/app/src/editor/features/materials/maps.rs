//! The fields of a material's maps: their files, their channels, and how each lies.

use egui::Button;
use farfield_formats::document::{AssetPath, Channel, Channels, Material, Role};
use farfield_formats::features::materials::{Finish, UvTransform};
use farfield_formats::world::{ROTATION_DEG, SHARE};

use crate::editor::action::Action;
use crate::editor::document::EntityId;
use crate::editor::icons;
use crate::editor::property_grid::{Caption, DragStyle, Field, PropertyGrid, Unit, field};

/// In the order of [`Role::ALL`].
const MAPS: [Caption; Role::ALL.len()] = [
    ("Colour map", "Its alpha can cut the surface out, or make it transparent"),
    ("Height map", "White is high, unless the heights are inverted"),
    ("Normal map", "Without one, the normals come from the heights"),
    ("Roughness map", "Grey, or packed with other maps"),
    ("Metalness map", "Grey, or packed with other maps"),
    ("Emission map", "Where the material gives light"),
    ("Opacity map", "Takes the place of the colour map's alpha"),
    ("Occlusion map", "Dark where the surface sees little of the sky"),
];

const CHANNELS: [(Channel, &str); 4] = [
    (Channel::Red, "Red"),
    (Channel::Green, "Green"),
    (Channel::Blue, "Blue"),
    (Channel::Alpha, "Alpha"),
];

/// Each transform: its name, and the roles that it lays, of which the first finds it.
const TRANSFORMS: [(&str, &[Role]); 5] = [
    ("Colours", &[Role::Colour, Role::Opacity]),
    ("Normals", &[Role::Normal]),
    ("Roughness and metalness", &[Role::Roughness, Role::Metalness]),
    ("Emission", &[Role::Emission]),
    ("Occlusion", &[Role::Occlusion]),
];

pub(super) fn fields(
    grid: &mut PropertyGrid,
    material: &mut Material,
    id: EntityId,
    after: &mut Vec<Action>,
) {
    grid.section("Maps");
    for role in Role::ALL {
        file(grid, material.maps.get_mut(role), role, id, after);
        if material.maps.get_mut(role).is_some() {
            reading(grid, material, role);
        }
    }
    if material.transparency.is_none() {
        grid.number(
            ("Cut-out", "Where the alpha is under this, there is no surface"),
            Field::new(&mut material.finish.cutoff, Finish::default().cutoff),
            0..=u8::MAX,
            Unit::Plain,
        );
    }
}

fn file(
    grid: &mut PropertyGrid,
    map: &mut Option<AssetPath>,
    role: Role,
    id: EntityId,
    after: &mut Vec<Action>,
) {
    grid.row(MAPS[role as usize], |ui| {
        let path = map.as_ref().map(ToString::to_string);
        let name = path.as_deref().and_then(|path| path.rsplit('/').next()).unwrap_or("Choose…");
        let width = ui.available_width() - if path.is_some() { 32.0 } else { 0.0 };
        let choose = ui.add_sized([width, 20.0], Button::new(name).truncate());
        after.extend(choose.clicked().then(|| Action::import_image(Some(id), Some(role))));
        let Some(path) = &path else { return (choose, false) };
        let clear = icons::named(ui.button("×"), &format!("Clear the {} map", role.name()));
        if clear.clicked() {
            *map = None;
        }
        (
            choose.on_hover_text(format!(
                "{path} in the scene's folder. Save over it, and it shows at once"
            )),
            clear.clicked(),
        )
    });
}

/// The fields that say how the image of that role is read.
fn reading(grid: &mut PropertyGrid, Material { channels, finish, .. }: &mut Material, role: Role) {
    const HELP: &str = "The channel of a packed image that holds this map";
    let usual = Channels::default();
    match role {
        Role::Roughness => {
            grid.choice(
                ("Roughness in", HELP),
                Field::new(&mut channels.roughness, usual.roughness),
                &CHANNELS,
            );
            grid.switch(("It is gloss", "For a map in which white is smooth"), &mut channels.gloss);
        }
        Role::Metalness => {
            grid.choice(
                ("Metalness in", HELP),
                Field::new(&mut channels.metalness, usual.metalness),
                &CHANNELS,
            );
        }
        Role::Occlusion => {
            grid.choice(
                ("Occlusion in", HELP),
                Field::new(&mut channels.occlusion, usual.occlusion),
                &CHANNELS,
            );
            let caption = ("Occlusion", "How much of the map's darkness shows");
            grid.number(caption, field!(finish.occlusion_strength), SHARE, Unit::Plain);
        }
        Role::Colour | Role::Height | Role::Normal | Role::Emission | Role::Opacity => {}
    }
}

/// The transform of one map at a time. Which one is no part of the scene.
pub(super) fn transforms(
    grid: &mut PropertyGrid,
    Material { maps, transforms, .. }: &mut Material,
) {
    let is_used = |roles: &[Role]| maps.iter().any(|(role, _)| roles.contains(&role));
    let used = TRANSFORMS.iter().filter(|(_, roles)| is_used(roles));
    let options: Vec<(Role, &str)> = used.map(|&(name, roles)| (roles[0], name)).collect();
    let Some(&(first, _)) = options.first() else { return };
    grid.section("Transform of one map");
    let id = grid.ui.scope_id().with("transformed map");
    let kept = grid.ui.data(|data| data.get_temp::<Role>(id));
    let mut role =
        kept.filter(|kept| options.iter().any(|(role, _)| role == kept)).unwrap_or(first);
    let mut aside = PropertyGrid { ui: grid.ui, changed: None };
    aside.choice(("Map", "The map whose transform is shown below"), &mut role, &options);
    grid.ui.data_mut(|data| data.insert_temp(id, role));

    let Some(transform) = transforms.get_mut(role) else { return };
    grid.switch(
        ("Second UV set", "Lays it by the mesh's second texture coordinates, as a lightmap is"),
        &mut transform.second_set,
    );
    let (range, drag) = (&UvTransform::AXIS, DragStyle::plain(0.005));
    for (label, offset) in ["Offset across", "Offset down"].into_iter().zip(&mut transform.offset) {
        grid.coordinate((label, "Moves the map, in repeats"), Field::new(offset, 0.0), range, drag);
    }
    for (label, scale) in ["Scale across", "Scale down"].into_iter().zip(&mut transform.scale) {
        grid.coordinate(
            (label, "Repeats the map, after the tiling"),
            Field::new(scale, 1.0),
            range,
            drag,
        );
    }
    let turn = Field::new(&mut transform.rotation_deg, 0.0);
    grid.coordinate(
        ("Map turn", "Counter-clockwise"),
        turn,
        &ROTATION_DEG,
        DragStyle::degrees(0.5),
    );
}
