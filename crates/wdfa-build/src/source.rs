//! What to read, and reading it.

use std::path::{Path, PathBuf};

use wdfa_automaton::formats::{self, Format, Reading, TextOptions};
use wdfa_automaton::{Archive, Nfa};
use wdfa_io::{Cause, Hint, Input, InputError, Note};
use wdfa_pangenome::{DEFAULT_CONTEXT, Genome, GfaLanguage, Loader, SequenceGraph};

use crate::error::Error;
use crate::language::{Content, Language, Languages};

/// A language, or one for each contig, that has yet to be read.
///
/// A source can also be made from a [`GenomeFiles`], an [`AutomatonFile`], or anything that is
/// already in memory: an [`Nfa`], a [`Genome`], an [`Archive`] or [`Languages`]. The path `-` is
/// standard input.
///
/// ```
/// use wdfa_build::{Builder, Source};
///
/// // A reversed index is still searched with patterns as they are typed.
/// let source = Source::regex("GAT[CT]ACA").reverse(true);
/// let index = Builder::new(source).build()?.into_index()?;
/// assert_eq!(index.search().count_many(&[b"GATC", b"CTAG"])?, [1, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Source {
    origin: Origin,
    reverse: Option<bool>,
    alphabet_order: Option<String>,
}

#[derive(Clone, Debug)]
enum Origin {
    Genome(GenomeFiles),
    File(AutomatonFile),
    Regex(String),
    InMemory(Languages),
}

/// A reference with its variants, and which of them to take.
///
/// ```
/// use wdfa_build::{Builder, GenomeFiles};
///
/// let folder = tempfile::tempdir()?;
/// let (fasta, vcf) = (folder.path().join("ref.fa"), folder.path().join("calls.vcf"));
/// std::fs::write(&fasta, ">chr1\nGATTACA\n")?;
/// std::fs::write(&vcf, "chr1\t4\t.\tT\tC\n")?;
///
/// let index = Builder::new(GenomeFiles::new(fasta).variants([vcf])).build()?.into_index()?;
/// let hits = index.search().locate("TCAC")?;
/// assert_eq!((hits[0].contig(), hits[0].start()), ("chr1", Some(3)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GenomeFiles {
    reference: PathBuf,
    variants: Vec<PathBuf>,
    excluded: Vec<PathBuf>,
    loader: Loader,
}

/// An automaton, word list, graph, multiple alignment or `.wdfa` file, and how to read it.
///
/// A `.wdfa` file is mapped, as by [`Archive::read`].
///
/// ```
/// use wdfa_build::{AutomatonFile, Builder, Format};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("animals");
/// std::fs::write(&path, "cat\ndog\n")?;
///
/// let file = AutomatonFile::new(path).format(Format::Words);
/// let index = Builder::new(file).build()?.into_index()?;
/// assert_eq!(index.search().count_many(&[b"do", b"cog"])?, [1, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AutomatonFile {
    path: PathBuf,
    format: Option<Format>,
    graph_language: GfaLanguage,
    context: Option<usize>,
    contigs: Vec<String>,
    text_options: TextOptions,
}

impl Source {
    /// A FASTA file with any number of VCF or BCF files.
    pub fn genome(
        reference: impl AsRef<Path>,
        variants: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Self {
        GenomeFiles::new(reference).variants(variants).into()
    }

    /// A file in any [`Format`] that its content or its extension tells.
    pub fn file(path: impl AsRef<Path>) -> Self {
        AutomatonFile::new(path).into()
    }

    /// The strings that a regular expression matches as a whole.
    pub fn regex(pattern: impl Into<String>) -> Self {
        Self::of(Origin::Regex(pattern.into()))
    }

    /// Takes the reversed language, as GCSA and the paper do. Patterns are still given as typed.
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse: Some(reverse), ..self }
    }

    /// Lists the labels from least to greatest, such as `TGCAN` or `3,1,2`.
    pub fn alphabet_order(self, labels: impl Into<String>) -> Self {
        Self { alphabet_order: Some(labels.into()), ..self }
    }

    /// Reads the source. A [`Builder`](crate::Builder) does this by itself.
    ///
    /// # Errors
    /// [`Error::Input`] if the source cannot be read or is not valid. [`Error::NoPaths`], [`Error::NoContext`],
    /// [`Error::NoTextOptions`] and [`Error::NoSuchContig`] if the options of an [`AutomatonFile`]
    /// do not fit its file, and [`Error::JoinedContig`] if they take only some of the contigs of an automaton.
    pub fn read(self) -> Result<Languages, Error> {
        let mut languages = match self.origin {
            Origin::Genome(files) => files.read()?,
            Origin::File(file) => file.read()?,
            Origin::Regex(pattern) => read_regex(&pattern)?,
            Origin::InMemory(languages) => languages,
        };
        if languages.all.is_empty() {
            let cause = Cause::Invalid("it has no automaton".into());
            return Err(InputError::new("the archive", None, cause).into());
        }
        for Language { orientation, .. } in &mut languages.all {
            orientation.reverse = self.reverse.unwrap_or(orientation.reverse);
            if self.alphabet_order.is_some() {
                orientation.alphabet_order.clone_from(&self.alphabet_order);
            }
        }
        Ok(languages)
    }

    fn of(origin: Origin) -> Self {
        Self { origin, reverse: None, alphabet_order: None }
    }
}

fn to_paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> impl Iterator<Item = PathBuf> {
    paths.into_iter().map(|path| path.as_ref().to_owned())
}

impl GenomeFiles {
    /// A FASTA file, with no variants yet.
    pub fn new(reference: impl AsRef<Path>) -> Self {
        let reference = reference.as_ref().to_owned();
        Self { reference, variants: Vec::new(), excluded: Vec::new(), loader: Loader::new() }
    }

    /// Adds VCF or BCF files.
    pub fn variants(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.variants.extend(to_paths(paths));
        self
    }

    /// Leaves out the edits that these VCF or BCF files have.
    pub fn exclude(mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        self.excluded.extend(to_paths(paths));
        self
    }

    /// Chooses regions, samples and filters.
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    fn read(self) -> Result<Languages, InputError> {
        let open_all = |paths: &[PathBuf]| -> Result<Vec<Input>, InputError> {
            paths.iter().map(Input::open).collect()
        };
        let reference = Input::open(&self.reference)?;
        let variants = open_all(&self.variants)?;
        let excluded = open_all(&self.excluded)?;
        let mut languages =
            Languages::from(self.loader.load_except(reference, variants, excluded)?);
        if self.variants.is_empty() {
            languages.alleles = None;
        }
        Ok(languages)
    }
}

impl AutomatonFile {
    /// A file whose format its content or its extension tells.
    pub fn new(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref().to_owned();
        Self {
            path,
            format: None,
            graph_language: GfaLanguage::Walks,
            context: None,
            contigs: Vec::new(),
            text_options: TextOptions::new(),
        }
    }

    /// Names the format.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Lets the rows of a multiple alignment share a base only where they agree in this many bases after it.
    /// The default is 4.
    pub fn context(self, bases: usize) -> Self {
        Self { context: Some(bases), ..self }
    }

    /// Chooses which strings a GFA graph or a multiple alignment stands for.
    pub fn graph_language(self, graph_language: GfaLanguage) -> Self {
        Self { graph_language, ..self }
    }

    /// Settles the source and the empty move of an edge list, AT&T or DOT file.
    pub fn text_options(self, text_options: TextOptions) -> Self {
        Self { text_options, ..self }
    }

    /// Takes only these contigs of a `.wdfa` file. An empty list takes all.
    pub fn contigs(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { contigs: names.into_iter().map(Into::into).collect(), ..self }
    }

    fn read(self) -> Result<Languages, Error> {
        let input = Input::open(&self.path)?;
        let format = match self.format {
            Some(format) => format,
            None => Format::detect(&input)?,
        };
        if self.graph_language == GfaLanguage::Paths && !matches!(format, Format::Gfa | Format::Msa)
        {
            return Err(Error::NoPaths { file: input.name().to_owned() });
        }
        if self.context.is_some() && format != Format::Msa {
            return Err(Error::NoContext { file: input.name().to_owned() });
        }
        let options = &self.text_options;
        let takes_options =
            matches!(format, Format::Edges | Format::Att | Format::Foma | Format::Dot);
        if !takes_options && *options != TextOptions::new() {
            return Err(Error::NoTextOptions { file: input.name().to_owned() });
        }
        let mut languages: Languages = match format {
            Format::Wdfa => Archive::read(input)?.into(),
            Format::Edges => formats::read_edges_with(input, options)?.into(),
            Format::Att => formats::read_att_with(input, options)?.into(),
            Format::Foma => formats::read_foma(input, options)?.into(),
            Format::Gcsa => formats::read_gcsa(input)?.into(),
            Format::Words => formats::read_words(input)?.into(),
            Format::Gfa => {
                read_graph(|notes| SequenceGraph::read(input, self.graph_language, notes))?
            }
            Format::Msa => {
                let context = self.context.unwrap_or(DEFAULT_CONTEXT);
                let read = |notes: &mut _| {
                    SequenceGraph::read_msa(input, context, self.graph_language, notes)
                };
                let mut languages = read_graph(read)?;
                languages.all[0].is_alignment = true;
                languages
            }
            Format::Dot => formats::read_dot_with(input, options)?.into(),
            other => {
                let cause = Cause::Unsupported(format!("the {other:?} format is not read"));
                return Err(input.error(cause).into());
            }
        };
        keep_contigs(&mut languages, &self.contigs)?;
        Ok(languages)
    }
}

/// The language of the graph that `read` gives, with the notes that it appends.
fn read_graph(
    read: impl FnOnce(&mut Vec<String>) -> Result<SequenceGraph, InputError>,
) -> Result<Languages, InputError> {
    let mut notes = Vec::new();
    let graph = read(&mut notes)?;
    let notes = notes.into_iter().map(Note::new).collect();
    Ok(Languages { notes, ..Languages::of([Content::Graph(graph)]) })
}

/// Keeps only the contigs that have one of `names`, or all of them if there is no name.
fn keep_contigs(languages: &mut Languages, names: &[String]) -> Result<(), Error> {
    if names.is_empty() {
        return Ok(());
    }
    let is_named = |contig: &&str| names.iter().any(|name| name == contig);
    languages.all.retain(|language| language.contig_names().any(|contig| is_named(&contig)));
    for language in &languages.all {
        if !language.contig_names().all(|contig| is_named(&contig)) {
            let contig = language.contig_names().find(is_named).unwrap_or_default().to_owned();
            return Err(Error::JoinedContig { contig });
        }
    }
    let is_kept = |name: &String| {
        languages.all.iter().flat_map(Language::contig_names).any(|contig| contig == name)
    };
    match names.iter().find(|name| !is_kept(name)) {
        Some(name) => Err(Error::NoSuchContig { contig: name.clone() }),
        None => Ok(()),
    }
}

fn read_regex(pattern: &str) -> Result<Languages, InputError> {
    let nfa = formats::regex(pattern)?;
    // A byte above 127 that the pattern neither shows nor asks for by name comes from a class.
    let asks_for_more = !pattern.is_ascii()
        || ["\\p", "\\P", "\\x", "\\u", "(?-u"].iter().any(|escape| pattern.contains(escape));
    let has_high_bytes = nfa.alphabet().labels().iter().any(|&byte| byte > 127);
    let mut languages = Languages::from(nfa);
    languages.all[0].has_unicode_classes = has_high_bytes && !asks_for_more;
    Ok(languages)
}

impl From<Reading> for Languages {
    fn from(reading: Reading) -> Self {
        let mut languages = Self { notes: reading.notes, ..reading.automaton.into() };
        languages.all[0].state_names = reading.state_names;
        languages
    }
}

impl From<GenomeFiles> for Source {
    fn from(files: GenomeFiles) -> Self {
        Self::of(Origin::Genome(files))
    }
}

impl From<AutomatonFile> for Source {
    fn from(file: AutomatonFile) -> Self {
        Self::of(Origin::File(file))
    }
}

impl<T: Into<Languages>> From<T> for Source {
    fn from(languages: T) -> Self {
        Self::of(Origin::InMemory(languages.into()))
    }
}

impl From<Nfa> for Languages {
    fn from(nfa: Nfa) -> Self {
        Self::of([Content::Automaton(nfa)])
    }
}

impl From<Archive> for Languages {
    fn from(archive: Archive) -> Self {
        Self::of(archive.into_records().into_iter().map(Content::Stored))
    }
}

impl From<Genome> for Languages {
    fn from(genome: Genome) -> Self {
        let alleles = Some(genome.counts());
        let mut notes: Vec<Note> = genome.notes().iter().map(Note::new).collect();
        if genome.looks_aligned() {
            let note = "the reference looks like a multiple alignment, and each row was taken as a contig by itself";
            notes.push(Note::new(note).with_hint(Hint::IsAlignment));
        }
        Self { alleles, notes, ..Self::of(genome.into_contigs().into_iter().map(Content::Contig)) }
    }
}
