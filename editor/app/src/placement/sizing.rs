//! How large a new object is, and which way up: by its file, by what the scene knows of that, or by a guess.

use std::collections::BTreeMap;
use std::path::PathBuf;

use farfield_bake::{BakedModel, Conventions, Imported};
use farfield_formats::document::{AssetPath, ImportSettings, Object, Primitive, Scene, Up};
use glam::DVec3;

use super::primitives::usual_size_m;
use super::stem_of;

/// What one unit of a model's file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum LengthUnit {
    #[value(name = "m")]
    Metre,
    #[value(name = "cm")]
    Centimetre,
    #[value(name = "mm")]
    Millimetre,
    #[value(name = "in")]
    Inch,
    #[value(name = "ft")]
    Foot,
}

impl LengthUnit {
    pub(crate) const ALL: [Self; 5] =
        [Self::Metre, Self::Centimetre, Self::Millimetre, Self::Inch, Self::Foot];

    pub(crate) fn metres(self) -> f32 {
        [1.0, 0.01, 0.001, 0.0254, 0.3048][self as usize]
    }

    /// In the plural.
    pub(crate) fn name(self) -> &'static str {
        ["Metres", "Centimetres", "Millimetres", "Inches", "Feet"][self as usize]
    }

    /// The unit that is just so long, if there is one.
    pub(crate) fn of(metres: f32) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.metres() == metres)
    }
}

/// A baked model that is to get an object.
#[derive(Clone, Copy)]
pub(crate) struct NewModel<'a> {
    pub(crate) path: &'a AssetPath,
    pub(crate) model: &'a BakedModel,
}

impl<'a> NewModel<'a> {
    /// `None` if the file is no model.
    pub(crate) fn of(Imported { source, asset }: &'a Imported) -> Option<Self> {
        Some(Self { path: source.path(), model: asset.as_model()? })
    }
}

/// What the user has said of the models that are imported.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sizing {
    pub(crate) unit: Option<LengthUnit>,
    pub(crate) up: Option<Up>,
    /// Whether they are scaled to show well from the camera, whatever their size.
    pub(crate) fits: bool,
}

/// An object that has its size and its tilt, and no place yet.
pub(crate) struct SizedObject {
    pub(crate) object: Object,
    /// The corners of its model, counted from the origin that the settings give it.
    pub(crate) bounds: [[f64; 3]; 2],
    pub(crate) is_ground: bool,
    /// What the scene is to remember of its file.
    pub(crate) settings: ImportSettings,
    /// What was guessed, each as the end of a sentence.
    pub(crate) guesses: Vec<String>,
}

/// An object for each model. Models of one format that come together are taken for a kit, and share a guess.
pub(crate) fn size_all(models: &[NewModel], said: Sizing, scene: &Scene) -> Vec<SizedObject> {
    let mut extents = BTreeMap::<_, Vec<f64>>::new();
    for each in models.iter().filter(|each| is_sized_by_extent(each.model)) {
        let [min, max] = each.model.bounds.map(DVec3::from);
        extents.entry(format_of(each.path)).or_default().push((max - min).max_element());
    }
    extents.values_mut().for_each(|extents| extents.sort_by(f64::total_cmp));
    let size = |each: &NewModel| {
        let mut conventions = each.model.conventions;
        let kit = extents.get(&format_of(each.path)).filter(|kit| kit.len() > 1);
        if let Some(kit) = kit.filter(|_| is_sized_by_extent(each.model)) {
            let file = PathBuf::from(each.path.file().to_string());
            conventions.unit_m = Conventions::guess_unit_m(&file, kit[kit.len() / 2]);
        }
        size_one(*each, conventions, said, scene)
    };
    models.iter().map(size).collect()
}

/// An object of a model with no place yet, and what takes the place of the scene's `models`.
pub(crate) fn template(
    new: NewModel,
    scene: &Scene,
) -> (Object, BTreeMap<AssetPath, ImportSettings>) {
    let SizedObject { object, settings, .. } =
        size_one(new, new.model.conventions, Sizing::default(), scene);
    let mut all = scene.models.clone();
    remember(&mut all, &object.model, settings);
    (object, all)
}

fn is_sized_by_extent(model: &BakedModel) -> bool {
    let Conventions { are_stated, is_ground, origin, .. } = model.conventions;
    !are_stated && !is_ground && origin == [0.0; 3]
}

fn format_of(path: &AssetPath) -> Option<String> {
    path.file().to_string().rsplit_once('.').map(|(_, ending)| ending.to_lowercase())
}

fn size_one(
    NewModel { path, model }: NewModel,
    conventions: Conventions,
    said: Sizing,
    scene: &Scene,
) -> SizedObject {
    let (file, mut guesses) = (path.file(), Vec::new());
    let mut settings = scene.models.get(&file).cloned().unwrap_or_default();
    let scattered = scene.scatter.iter().filter_map(|layer| layer.model());
    let repeated = scene.repeats.iter().map(|repeat| &repeat.model);
    let mut users =
        scene.objects.iter().map(|object| &object.model).chain(scattered).chain(repeated);
    // Moving the origin of a file that is in use would move what uses it.
    if !scene.models.contains_key(&file) && !users.any(|used| used.file() == file) {
        settings = first_settings(model.conventions, conventions);
        guesses = describe_guesses(conventions, said);
    }
    settings.unit_m = said.unit.map(LengthUnit::metres).or(settings.unit_m);
    settings.up = said.up.or(settings.up);

    let mut object = Object { name: stem_of(path), ..Object::of(path.clone()) };
    object.scale = settings.unit_m.unwrap_or(model.conventions.unit_m);
    object.rotation_deg[0] = settings.up.unwrap_or(conventions.up).tilt_deg();
    if let Some(primitive) = Primitive::of(path) {
        object.stretch = usual_size_m(primitive);
    } else if let Some(like) = earlier_object(path, scene) {
        if said.unit.is_none() {
            object.scale = like.scale;
        }
        if said.up.is_none() {
            object.rotation_deg[0] = (like.rotation_deg[0] / 90.0).round() * 90.0;
        }
        object.materials.clone_from(&like.materials);
        object.part_materials.clone_from(&like.part_materials);
    }
    let origin = if path.part().is_none() { settings.origin } else { [0.0; 3] };
    let shift = DVec3::from(model.settings.origin) - DVec3::from(origin);
    let bounds = model.bounds.map(|corner| (DVec3::from(corner) + shift).into());
    SizedObject { object, bounds, is_ground: conventions.is_ground, settings, guesses }
}

/// What is worth remembering of a guess: all that is not the usual, or is not what the file alone would give.
fn first_settings(alone: Conventions, guess: Conventions) -> ImportSettings {
    ImportSettings {
        unit_m: Some(guess.unit_m).filter(|&unit_m| unit_m != 1.0 || unit_m != alone.unit_m),
        up: Some(guess.up).filter(|&up| up != Up::Y),
        origin: guess.origin,
        ..ImportSettings::default()
    }
}

fn describe_guesses(guess: Conventions, said: Sizing) -> Vec<String> {
    let unit = LengthUnit::of(guess.unit_m)
        .filter(|_| !guess.are_stated && said.unit.is_none() && !said.fits);
    let [x, y, z] = guess.origin;
    let guesses = [
        unit.map(|unit| {
            format!("states no unit, and is taken to be in {}", unit.name().to_lowercase())
        }),
        (guess.up == Up::Z && said.up.is_none()).then(|| "is taken to have its Z axis up".into()),
        (guess.origin != [0.0; 3])
            .then(|| format!("is georeferenced, and is recentred on ({x}, {y}, {z})")),
    ];
    guesses.into_iter().flatten().collect()
}

/// The object that a new one of its model takes after. Among a kit's instances, only the one that names the part is
/// at the kit's own scale.
fn earlier_object<'a>(path: &AssetPath, scene: &'a Scene) -> Option<&'a Object> {
    let mut same = scene.objects.iter().filter(|other| other.model == *path);
    same.clone().find(|other| path.part() == Some(&other.name)).or_else(|| same.next_back())
}

/// Has the scene remember these settings of a model's file.
pub(crate) fn remember(
    all: &mut BTreeMap<AssetPath, ImportSettings>,
    model: &AssetPath,
    settings: ImportSettings,
) {
    all.remove(&model.file());
    all.extend((settings != ImportSettings::default()).then(|| (model.file(), settings)));
}
