//! Telling the formats of multiple alignments from the start of a file.

use crate::{Cause, Hint, Input, InputError, number, words};

/// A format of multiple alignments, other than aligned FASTA.
///
/// ```
/// use wdfa_io::{AlignmentFormat, Input};
///
/// let input = Input::from_reader("example", &b"# STOCKHOLM 1.0\none GA-T\n//\n"[..])?;
/// assert_eq!(AlignmentFormat::of(&input), Some(AlignmentFormat::Stockholm));
/// # Ok::<(), wdfa_io::InputError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlignmentFormat {
    /// Clustal, also as MUSCLE, MAFFT and others write it.
    Clustal,
    /// Stockholm, as Rfam and HMMER have it.
    Stockholm,
    /// The multiple alignment format of UCSC.
    Maf,
    /// The format of GCG.
    Msf,
    /// Phylip, sequential or interleaved.
    Phylip,
    /// NEXUS.
    Nexus,
}

/// The fields of a line of MAF that holds a row.
const MAF_ROW_FIELDS: usize = 7;

/// Whether a line in lower case is a Clustal header. Other programs put their own name first. A remark in the
/// first line of GFA or DOT may have the same words, and must not count.
fn is_clustal_header(line: &str) -> bool {
    let program_len = line.bytes().take_while(u8::is_ascii_alphabetic).count();
    let names_format = line.contains("multiple sequence alignment") || line.contains("in clustal");
    line.starts_with("clustal") || (program_len > 2 && names_format && !line.contains('{'))
}

/// Whether the first two lines are the counts of rows and columns, and a row.
fn looks_like_phylip(first: &str, second: &str) -> bool {
    let counts: Vec<Option<u64>> = words(first.as_bytes()).take(3).map(number).collect();
    let has_counts = matches!(counts[..], [Some(1..), Some(1..)] | [Some(1..), Some(1..), None]);
    let is_letter = |character: char| character.is_ascii_alphabetic() || "-?.".contains(character);
    let has_letters = |word: &str| word.len() > 1 && word.chars().all(is_letter);
    // The lines of an automaton start with a number.
    let has_name = words(second.as_bytes()).next().and_then(number).is_none();
    has_counts && has_name && second.split_whitespace().any(has_letters)
}

impl AlignmentFormat {
    /// The format that the start of `input` shows, if it is one of these.
    pub fn of(input: &Input) -> Option<Self> {
        let head = input.text_head().to_ascii_lowercase().replace('\t', " ");
        let lines = || head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        let first = lines().next().filter(|first| !first.starts_with(['>', '@', ';']))?;
        let mut data = lines().filter(|line| !line.starts_with('#') && !line.starts_with("track "));
        let [first_data, second_data] = [data.next(), data.next()].map(Option::unwrap_or_default);
        let is_comment = first.starts_with('#');

        let starts_maf_block = first_data.split_whitespace().next() == Some("a")
            && second_data.starts_with("s ")
            && second_data.split_whitespace().count() == MAF_ROW_FIELDS;
        let is_msf_header = |line: &str| line.contains("msf:") && line.ends_with("..");
        if is_comment && first[1..].trim_start().starts_with("stockholm 1") {
            Some(Self::Stockholm)
        } else if first.starts_with("##maf") || starts_maf_block {
            Some(Self::Maf)
        } else if first.starts_with("#nexus") {
            Some(Self::Nexus)
        } else if is_comment {
            None
        } else if (first.starts_with("!!") && first.contains("_multiple_alignment"))
            || lines().any(is_msf_header)
        {
            Some(Self::Msf)
        } else if is_clustal_header(first) {
            Some(Self::Clustal)
        } else {
            looks_like_phylip(first, second_data).then_some(Self::Phylip)
        }
    }

    /// Whether alignments of this format can be indexed.
    pub fn is_read(self) -> bool {
        matches!(self, Self::Clustal | Self::Stockholm)
    }

    /// The error for an `input` of this format where another is expected.
    pub fn refusal(self, input: &Input) -> InputError {
        let name = match self {
            Self::Clustal => "Clustal",
            Self::Stockholm => "Stockholm",
            Self::Maf => "MAF",
            Self::Msf => "MSF",
            Self::Phylip => "Phylip",
            Self::Nexus => "NEXUS",
        };
        let what = format!("this is a multiple alignment in the {name} format");
        if self.is_read() {
            return input.error(Cause::Invalid(what)).with_hint(Hint::IsAlignment);
        }
        let remedy = "convert it to aligned FASTA, Clustal or Stockholm";
        input.error(Cause::Unsupported(format!("{what}, which is not read; {remedy}")))
    }
}
