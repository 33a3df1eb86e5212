//! What a comparison with the input has found.

use crate::damage::Damage;

/// A section that disagrees with the input, or that is damaged in itself.
#[derive(Clone, Debug)]
pub struct Difference {
    /// The section, and the kind of difference.
    pub damage: Damage,
    /// The first item that differs, as a clause in the input's terms. It helps to tell which input was wrong.
    pub example: Option<String>,
}

impl Difference {
    pub(super) fn new(damage: Damage, example: String) -> Self {
        Self { damage, example: Some(example) }
    }
}

impl From<Damage> for Difference {
    fn from(damage: Damage) -> Self {
        Self { damage, example: None }
    }
}
