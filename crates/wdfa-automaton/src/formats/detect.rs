use std::path::Path;

use wdfa_io::{AlignmentFormat, Cause, Hint, Input, InputError, number, words};

use crate::archive::MAGIC;

/// A file format for automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Our own archive and index.
    Wdfa,
    /// The edge list of the regindex tools.
    Edges,
    /// Graphviz.
    Dot,
    /// AT&T text acceptors.
    Att,
    /// GCSA's binary input.
    Gcsa,
    /// One word a line.
    Words,
    /// GFA 1 sequence graphs.
    Gfa,
    /// AT&T text as foma and HFST have it. It is never told from the content.
    Foma,
    /// A multiple alignment: aligned FASTA, Clustal or Stockholm. The first is never told from the content.
    Msa,
}

const FORMATS: [(Format, &str, &[&str]); 9] = [
    (Format::Wdfa, "wdfa", &["wdfa"]),
    (Format::Edges, "edges", &["dfa", "inter"]),
    (Format::Dot, "dot", &["dot", "gv"]),
    (Format::Att, "att", &["att"]),
    (Format::Foma, "foma", &[]),
    (Format::Gcsa, "gcsa", &["automaton"]),
    (Format::Words, "words", &[]),
    (Format::Gfa, "gfa", &["gfa"]),
    (Format::Msa, "msa", &[]),
];

impl Format {
    /// Every format's name.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().map(|entry| entry.1)
    }

    /// The format with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        FORMATS.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    /// The format that a path's extension names, in any letter case.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        FORMATS.iter().find(|entry| entry.2.contains(&&*extension)).map(|entry| entry.0)
    }

    /// Tells the format from the content, or else from the name.
    ///
    /// # Errors
    /// If neither tells, or the input is FASTA, VCF, BCF, or an alignment in a format that is not read.
    pub fn detect(input: &Input) -> Result<Self, InputError> {
        let compressions = [".gz", ".bgz", ".zst", ".xz", ".bz2"];
        let name = compressions.into_iter().fold(input.name(), str::trim_end_matches);
        let named = Self::from_extension(Path::new(name));
        let text = input.text_head();
        let invalid = |message: &str| input.error(Cause::Invalid(message.into()));
        if input.head().starts_with(&MAGIC) {
            Ok(Self::Wdfa)
        } else if text.contains('\0') && looks_like_gcsa(input.head()) {
            // This comes first, since a count of nodes can spell BCF's magic number.
            Ok(Self::Gcsa)
        } else if text.starts_with("##fileformat=VCF") || input.head().starts_with(b"BCF\x02") {
            Err(invalid("this is a VCF or BCF file").with_hint(Hint::IsVariants))
        } else if let Some(alignment) = AlignmentFormat::of(input).filter(|_| named.is_none()) {
            if alignment.is_read() { Ok(Self::Msa) } else { Err(alignment.refusal(input)) }
        } else if let Some(format) = Self::of_text(&text, named).or(named) {
            Ok(format)
        } else if text.starts_with('>') && has_gaps(&text) {
            Err(invalid("this is a FASTA file with gaps").with_hint(Hint::IsAlignment))
        } else if text.starts_with('>') {
            Err(invalid("this is a FASTA file").with_hint(Hint::IsReference))
        } else if text.is_empty() {
            Err(invalid("it is empty"))
        } else {
            Err(invalid("its format is not clear").with_hint(Hint::NameTheFormat))
        }
    }

    fn of_text(text: &str, named: Option<Self>) -> Option<Self> {
        let is_remark =
            |line: &str| line.is_empty() || line.starts_with('#') || line.starts_with("//");
        let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !is_remark(line));
        let first = lines.next()?;
        let keyword = first.split(|c: char| !c.is_ascii_alphabetic()).next()?.to_ascii_lowercase();
        if (matches!(&*keyword, "digraph" | "strict") || first.starts_with("/*"))
            && text.contains('{')
        {
            return Some(Self::Dot);
        }
        if matches!(first.as_bytes(), [b'H'] | [b'H' | b'S' | b'L' | b'P' | b'W', b'\t', ..]) {
            return Some(Self::Gfa);
        }
        let numbers = |line: &str| words(line.as_bytes()).map(number).collect::<Vec<_>>();
        match numbers(first)[..] {
            // A transducer-style line has four numbers too, but so do the lines that follow it.
            [Some(states), Some(_), Some(source), Some(_)] => {
                let widths: Vec<usize> = lines.take(100).map(|line| numbers(line).len()).collect();
                let is_header = source < states && !widths.contains(&4);
                match named {
                    Some(Self::Edges) => named,
                    Some(Self::Att) if !widths.contains(&3) => named,
                    _ => Some(if is_header { Self::Edges } else { Self::Att }),
                }
            }
            // Under this name, it is more likely an edge list that has lost its first line.
            _ if named == Some(Self::Edges) => named,
            [Some(_), Some(_), _, ..] => Some(Self::Att),
            // An edge whose label is a space, or an accepting state before the edges.
            [Some(_)] | [Some(_), _]
                if named.is_none() && lines.any(|line| line.matches('\t').count() >= 2) =>
            {
                Some(Self::Att)
            }
            _ => None,
        }
    }
}

/// Whether a sequence of some FASTA text has the gaps of an alignment.
fn has_gaps(text: &str) -> bool {
    text.split(['\n', '\r']).any(|line| !line.starts_with(['>', ';', '#']) && line.contains('-'))
}

/// Two counts, and then labels that fit a byte.
fn looks_like_gcsa(head: &[u8]) -> bool {
    let pairs = head.as_chunks::<8>().0;
    pairs.len() >= 3 && pairs[1..3].iter().all(|node| node[1..4] == [0, 0, 0])
}
