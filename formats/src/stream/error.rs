/// Why downloaded bytes cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.reason())]
pub enum DecodeError {
    /// They are some other kind of file.
    Foreign,
    /// A later release wrote them.
    Newer,
    /// They are cut short, or contradict themselves.
    Damaged,
}

impl DecodeError {
    /// Accepts every version from 1 to `newest`.
    pub(super) fn check_version(found: u8, newest: u8) -> Result<(), Self> {
        match found {
            0 => Err(Self::Damaged),
            _ if found > newest => Err(Self::Newer),
            _ => Ok(()),
        }
    }

    /// The message, without the formatting code that the web player leaves out.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Foreign => "it is not Farfield data",
            Self::Newer => "it was published by a newer version of Farfield",
            Self::Damaged => "it is damaged",
        }
    }
}
