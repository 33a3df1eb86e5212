//! The attributes of a node or an arrow that say something about an automaton.

pub(super) struct Attribute {
    pub(super) key: Vec<u8>,
    pub(super) value: Vec<u8>,
}

#[derive(Clone, Default)]
pub(super) struct Look {
    pub(super) double_circle: bool,
    pub(super) double_border: bool,
    pub(super) shapeless: bool,
    pub(super) invisible: bool,
    pub(super) bold: bool,
    pub(super) filled: bool,
    pub(super) heads: Heads,
    pub(super) label: Option<Vec<u8>>,
}

/// The ends of an arrow that are drawn with a head.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Heads {
    #[default]
    Forward,
    Back,
    Both,
}

impl Look {
    pub(super) fn apply(&mut self, attributes: &[Attribute]) {
        for Attribute { key, value } in attributes {
            if key == b"label" {
                self.label = Some(value.clone());
                continue;
            }
            let value = String::from_utf8_lossy(value).to_ascii_lowercase();
            match &key[..] {
                b"shape" => {
                    self.double_circle = value.starts_with("double");
                    self.shapeless = matches!(&*value, "none" | "point" | "plain" | "plaintext");
                }
                b"peripheries" => self.double_border = value == "2",
                b"style" => {
                    self.invisible = value.contains("invis");
                    self.bold = value.contains("bold");
                    self.filled = value.contains("filled");
                }
                b"dir" if value == "back" => self.heads = Heads::Back,
                b"dir" if value == "both" => self.heads = Heads::Both,
                b"dir" => self.heads = Heads::Forward,
                _ => {}
            }
        }
    }

    pub(super) fn label(&self) -> &[u8] {
        self.label.as_deref().unwrap_or_default()
    }

    pub(super) fn accepts(&self) -> bool {
        self.double_circle || self.double_border
    }
}
