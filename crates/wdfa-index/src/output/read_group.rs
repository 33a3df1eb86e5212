//! SAM's `@RG` line.

use std::str::FromStr;

/// A read group: which sample and run the reads are of.
///
/// It is parsed from a header line as `bwa mem -R` takes it, with tabs or `\t` between the fields.
///
/// ```
/// let group: wdfa_index::ReadGroup = r"@RG\tID:lane1\tSM:HG002".parse()?;
/// assert_eq!((group.id(), group.line()), ("lane1", "@RG\tID:lane1\tSM:HG002"));
/// # Ok::<(), wdfa_index::ReadGroupError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadGroup {
    line: String,
    id: String,
}

/// Why a text is no `@RG` line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadGroupError {
    /// The text does not start with `@RG` and a tab.
    #[error(r"it must start with @RG\t, as in '@RG\tID:lane1\tSM:sample'; is it in quotes?")]
    NoPrefix,
    /// This field is not a tag of two characters, a colon and a printable value.
    #[error("'{}' is no field such as SM:sample", .0.escape_debug())]
    BadField(String),
    /// This tag stands twice.
    #[error("it has {0} twice")]
    RepeatedTag(String),
    /// There is no `ID` field.
    #[error("it has no ID field")]
    NoId,
    /// The `ID` has a character that the `RG` tag of a record cannot hold.
    #[error("its ID must be ASCII")]
    IdNotAscii,
}

impl ReadGroup {
    /// The value of the `ID` field.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The header line, with real tabs and no line end.
    pub fn line(&self) -> &str {
        &self.line
    }
}

/// Turns `\t` into a tab, and `\\` into one backslash.
fn unescape(text: &str) -> String {
    let parts: Vec<String> = text.split(r"\\").map(|part| part.replace(r"\t", "\t")).collect();
    parts.join(r"\")
}

fn split_field(field: &str) -> Option<(&str, &str)> {
    let (tag, value) = field.split_once(':')?;
    let is_tag = matches!(tag.as_bytes(), [first, second]
        if first.is_ascii_alphabetic() && second.is_ascii_alphanumeric());
    let is_value = !value.is_empty() && !value.contains(char::is_control);
    (is_tag && is_value).then_some((tag, value))
}

impl FromStr for ReadGroup {
    type Err = ReadGroupError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // A line that was read from a file may have kept its end.
        let line = unescape(text).trim_end_matches(['\r', '\n', '\t']).to_owned();
        let fields = line.strip_prefix("@RG\t").ok_or(ReadGroupError::NoPrefix)?;
        let mut tags = Vec::new();
        let mut id = None;
        for field in fields.split('\t') {
            let bad_field = || ReadGroupError::BadField(field.to_owned());
            let (tag, value) = split_field(field).ok_or_else(bad_field)?;
            if tags.contains(&tag) {
                return Err(ReadGroupError::RepeatedTag(tag.to_owned()));
            }
            tags.push(tag);
            if tag == "ID" {
                id = Some(value.to_owned());
            }
        }
        let id = id.ok_or(ReadGroupError::NoId)?;
        if !id.is_ascii() {
            return Err(ReadGroupError::IdNotAscii);
        }
        Ok(Self { line, id })
    }
}
