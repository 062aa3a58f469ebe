use crate::document::AssetPath;

/// A model that needs no file. It fills a cube of one unit, with the middle of its bottom at the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// The whole cube.
    Box,
    /// Its axis is upright.
    Cylinder,
    /// Its tip is at the top.
    Cone,
    /// A gable roof, whose ridge runs along X.
    Roof,
    /// So many steps, which climb towards -Z.
    Stairs(u8),
    /// A wall along X with a round-headed opening through it.
    Arch,
}

impl Primitive {
    /// No file has a name that begins so, since it would have no known ending.
    const PREFIX: &str = "primitive:";
    /// The most steps that stairs may have.
    pub const MOST_STEPS: u8 = 100;
    /// One of each kind.
    pub const ALL: [Self; 6] =
        [Self::Box, Self::Cylinder, Self::Cone, Self::Roof, Self::Stairs(8), Self::Arch];

    /// What its kind is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Box => "Box",
            Self::Cylinder => "Cylinder",
            Self::Cone => "Cone",
            Self::Roof => "Roof",
            Self::Stairs(_) => "Stairs",
            Self::Arch => "Arch",
        }
    }

    /// How an object names it, such as `primitive:box` or `primitive:stairs-12`.
    pub fn path(self) -> AssetPath {
        let steps =
            if let Self::Stairs(steps) = self { format!("-{steps}") } else { String::new() };
        let text = format!("{}{}{steps}", Self::PREFIX, self.noun().to_lowercase());
        text.try_into().expect("it has no folders")
    }

    /// Undoes [`Self::path`]. `None` for a file.
    pub fn of(path: &AssetPath) -> Option<Self> {
        let (name, _) = Self::split(path)?;
        match name.strip_prefix("stairs-") {
            Some(steps) => steps
                .parse()
                .ok()
                .filter(|steps| (1..=Self::MOST_STEPS).contains(steps))
                .map(Self::Stairs),
            None => Self::ALL.into_iter().find(|each| each.noun().eq_ignore_ascii_case(name)),
        }
    }

    /// As [`Self::path`], with a number after `@` unless that is zero. Each such variant is a model of its own, which can have
    /// its own lights.
    pub fn variant(self, number: u16) -> AssetPath {
        let text =
            if number == 0 { self.path().to_string() } else { format!("{}@{number}", self.path()) };
        text.try_into().expect("it has no folders")
    }

    /// The number of the variant that a path names. It is zero for any other path.
    pub fn variant_of(path: &AssetPath) -> u16 {
        Self::split(path).map_or(0, |(_, number)| number)
    }

    fn split(path: &AssetPath) -> Option<(&str, u16)> {
        let name = path.as_str().strip_prefix(Self::PREFIX)?;
        name.split_once('@')
            .map_or(Some((name, 0)), |(name, number)| Some((name, number.parse().ok()?)))
    }

    /// Whether a path is a file's or a known primitive's.
    pub(crate) fn admits(path: &AssetPath) -> bool {
        !path.as_str().starts_with(Self::PREFIX)
            || path.as_str().contains('.')
            || Self::of(path).is_some()
    }
}
