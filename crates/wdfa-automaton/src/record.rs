//! One automaton of a `.wdfa` file, with all that is stored about it.

use std::sync::Arc;

use crate::WheelerDfa;
use crate::attachments::{Attachments, Tag};
use crate::storage::Bytes;
use crate::wheeler::HEAD;

/// Opens a record or a member, and holds its name. A member is told by having no [`HEAD`].
const NAME: Tag = *b"NAME";

/// One automaton of an [`Archive`](crate::Archive), with whatever else is stored about it.
#[derive(Clone, Debug)]
pub struct Record {
    name: String,
    automaton: WheelerDfa,
    attachments: Attachments,
    members: Arc<[Member]>,
}

/// One of several contigs that are *joined*: they share a [`Record`], whose automaton is of the union of
/// their languages.
#[derive(Clone, Debug)]
pub struct Member {
    name: String,
    attachments: Attachments,
}

impl Member {
    /// A contig with the sections that are about it alone.
    ///
    /// # Panics
    /// If a section has the tag `NAME` or `HEAD`.
    pub fn new(name: impl Into<String>, attachments: Attachments) -> Self {
        let is_free = |tag| attachments.get(tag).is_none();
        assert!(is_free(NAME) && is_free(HEAD), "this tag is reserved");
        Self { name: name.into(), attachments }
    }

    /// The contig's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The contig's own sections.
    pub fn attachments(&self) -> &Attachments {
        &self.attachments
    }

    /// Reads the sections from one `NAME` up to the next.
    fn from_sections(sections: &[(Tag, Bytes)]) -> Option<Self> {
        let ((NAME, name), others) = sections.split_first()? else { return None };
        let name = str::from_utf8(name).ok()?.to_owned();
        Some(Self { name, attachments: Attachments::of(others) })
    }
}

impl Record {
    /// A record with no attachment.
    pub fn new(name: impl Into<String>, automaton: WheelerDfa) -> Self {
        let members = Arc::default();
        Self { name: name.into(), automaton, attachments: Attachments::new(), members }
    }

    /// The same record as that of these joined contigs.
    #[must_use]
    pub fn with_members(self, members: Vec<Member>) -> Self {
        Self { members: members.into(), ..self }
    }

    /// The contig's name, or an empty one. For joined contigs it is only a label.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The contigs that share the automaton. There are none if the record is itself one contig.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The name and the attachments of each contig: those of the members, or else the record's own.
    pub fn contigs(&self) -> impl Iterator<Item = (&str, &Attachments)> {
        let itself = self.members.is_empty().then_some((self.name(), &self.attachments));
        let members = self.members.iter().map(|member| (member.name(), member.attachments()));
        itself.into_iter().chain(members)
    }

    /// The automaton.
    pub fn automaton(&self) -> &WheelerDfa {
        &self.automaton
    }

    /// All the extra sections, but for those of the members.
    pub fn attachments(&self) -> &Attachments {
        &self.attachments
    }

    /// The extra section with this tag.
    pub fn attachment(&self, tag: Tag) -> Option<&[u8]> {
        self.attachments.get(tag).map(|bytes| &bytes[..])
    }

    /// Adds or replaces an extra section.
    ///
    /// # Panics
    /// On a tag that the automaton itself uses.
    pub fn attach(&mut self, tag: Tag, bytes: Vec<u8>) {
        self.attach_shared(tag, bytes.into());
    }

    /// Adds or replaces several extra sections.
    ///
    /// # Panics
    /// On a tag that the automaton itself uses.
    pub fn attach_all(&mut self, attachments: &Attachments) {
        attachments.iter().for_each(|(tag, bytes)| self.attach_shared(tag, bytes));
    }

    /// Removes an extra section.
    pub fn detach(&mut self, tag: Tag) {
        self.attachments.remove(tag);
    }

    /// Adds or replaces an extra section without copying it, such as one made by
    /// [`storage::share`](crate::storage::share).
    ///
    /// # Panics
    /// On a tag that the automaton itself uses.
    pub fn attach_shared(&mut self, tag: Tag, bytes: Bytes) {
        assert!(tag != NAME && !self.automaton.owns_tag(tag), "this tag is reserved");
        self.attachments.insert(tag, bytes);
    }

    /// The extra section with this tag, as a handle that may outlive the record. No byte is copied.
    pub fn shared_attachment(&self, tag: Tag) -> Option<Bytes> {
        self.attachments.get(tag).cloned()
    }

    /// The bytes that the automaton, the attachments and the members take in a file, without padding.
    pub fn stored_bytes(&self) -> u64 {
        self.sections().map(|(_, bytes)| bytes.len() as u64).sum()
    }

    /// The sections in the order of the file.
    pub(crate) fn sections(&self) -> impl Iterator<Item = (Tag, Bytes)> {
        let opening = |name: &str| std::iter::once((NAME, Bytes::copy_from_slice(name.as_bytes())));
        let of_members = self
            .members
            .iter()
            .flat_map(move |member| opening(&member.name).chain(member.attachments.iter()));
        let of_automaton = opening(&self.name).chain(self.automaton.to_sections());
        of_automaton.chain(self.attachments.iter()).chain(of_members)
    }

    /// Divides the sections of a file between its records.
    pub(crate) fn divide(sections: &[(Tag, Bytes)]) -> Vec<&[(Tag, Bytes)]> {
        let mut starts = Vec::new();
        let mut start = 0;
        for named in sections.chunk_by(|_, next| next.0 != NAME) {
            if start == 0 || named.iter().any(|section| section.0 == HEAD) {
                starts.push(start);
            }
            start += named.len();
        }
        starts.push(sections.len());
        starts.windows(2).map(|bounds| &sections[bounds[0]..bounds[1]]).collect()
    }

    /// Reads one of the parts that [`Record::divide`] gives.
    pub(crate) fn from_sections(sections: &[(Tag, Bytes)]) -> Option<Self> {
        let mut named = sections.chunk_by(|_, next| next.0 != NAME).map(Member::from_sections);
        let Member { name, mut attachments } = named.next()??;
        let automaton = WheelerDfa::from_sections(|tag| attachments.remove(tag))?;
        let members = named.collect::<Option<Vec<Member>>>()?.into();
        Some(Self { name, automaton, attachments, members })
    }
}
