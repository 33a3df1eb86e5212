//! The options of a build, and the build itself.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use wdfa_automaton::Limits;
use wdfa_index::DEFAULT_SAMPLE_RATE;
use wdfa_io::Note;
use wdfa_min::Engine;
use wdfa_pangenome::SequenceGraph;

use crate::built::BuiltIndex;
use crate::error::{Error, LimitReached, Stop};
use crate::language::{Language, Languages};
use crate::memory::{MemoryLimit, limit_on_estimates};
use crate::metadata::Metadata;
use crate::parts::Parts;
use crate::progress::{Progress, Tracker};
use crate::report::ContigReport;
use crate::schedule;
use crate::settings::Settings;
use crate::source::Source;

/// Builds the minimum Wheeler DFA of each language of a [`Source`].
///
/// By default a build uses the current rayon pool, stores locate samples, and stops at the
/// [`MemoryLimit`] that applies when it starts. The bytes of the result never depend on the threads.
///
/// ```
/// use wdfa_build::{Builder, Error, Source};
///
/// let built = Builder::new(Source::regex("(a|b)ab*")).max_states(1000).build()?;
/// assert_eq!((built.totals().min_dfa_states, built.totals().states), (Some(3), 5));
///
/// // Counting modulo 2 is not Wheeler, so no limit would be enough.
/// let refused = Builder::new(Source::regex("(aa)*")).build();
/// assert!(matches!(refused, Err(Error::NotWheeler(_))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Builder<'a> {
    source: Source,
    settings: Settings,
    locates: bool,
    threads: Option<usize>,
    default_memory_limit: Option<MemoryLimit>,
    parts_folder: Option<PathBuf>,
    tracker: Tracker<'a>,
}

impl<'a> Builder<'a> {
    /// A build of `source` with the default options.
    pub fn new(source: impl Into<Source>) -> Self {
        let settings = Settings {
            engine: Engine::Auto,
            sample_rate: Some(DEFAULT_SAMPLE_RATE),
            depth: None,
            lists_hot_spots: false,
            prunes: false,
            joins: false,
            limits: Limits::new(),
            max_memory: None,
        };
        Self {
            source: source.into(),
            settings,
            locates: true,
            threads: None,
            default_memory_limit: None,
            parts_folder: None,
            tracker: Tracker::default(),
        }
    }

    /// Bounds the states of each automaton, and the sets of its subset construction.
    pub fn max_states(mut self, states: u64) -> Self {
        self.settings.limits = self.settings.limits.with_max_states(states);
        self
    }

    /// Bounds the estimated memory of the whole build, starting when the source has been read.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = Some(bytes);
        self
    }

    /// Sets the limit that applies without [`max_memory`](Self::max_memory).
    ///
    /// If the source is already in memory, take the limit before reading it, and give it here. The build counts its
    /// input against the limit, and a limit that is taken later has been lowered by that input already.
    pub fn default_memory_limit(mut self, limit: MemoryLimit) -> Self {
        self.default_memory_limit = Some(limit);
        self
    }

    /// Stops the engine at `depth` letters, so that any language gets an index, with nothing dropped.
    /// For DNA, 32 is a good depth.
    ///
    /// Searches and alignments stay exact, for patterns of any length. But if the result has
    /// [open states](crate::Totals::open_states), it is not the minimum Wheeler DFA, and only a `.wdfa`
    /// file can hold it.
    ///
    /// ```
    /// use std::num::NonZeroU32;
    /// use wdfa_build::{Builder, Source};
    ///
    /// // This language is not Wheeler.
    /// let built = Builder::new(Source::regex("(aa)*")).depth(NonZeroU32::new(4).unwrap()).build()?;
    /// assert_eq!(built.totals().open_states, 1);
    /// let index = built.into_index()?;
    /// let contig = &index.contigs()[0];
    /// assert!(contig.accepts(&[b'a'; 1000]) && !contig.accepts(&[b'a'; 1001]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn depth(mut self, depth: NonZeroU32) -> Self {
        self.settings.depth = Some(depth);
        self
    }

    /// Lets the contigs of a reference share automata, as few as the format and the limit on memory allow. A
    /// search then costs about as much in a genome as in one chromosome. Names and places stay the same, and the
    /// sizes are those of the unions.
    ///
    /// A union can explode where its contigs share repeats, so give a [depth](Builder::depth) too.
    ///
    /// ```
    /// use std::num::NonZeroU32;
    /// use wdfa_build::{Builder, Input, Loader};
    ///
    /// let fasta = Input::from_reader("ref.fa", &b">chr1\nGATTACA\n>chr2\nCCGATTT\n"[..])?;
    /// let genome = Loader::new().load(fasta, [])?;
    /// let built = Builder::new(genome).join(true).depth(NonZeroU32::new(32).unwrap()).build()?;
    /// assert_eq!(built.automaton_count(), 1);
    ///
    /// let index = built.into_index()?;
    /// let hits = index.search().locate("GATT")?;
    /// assert!(hits.iter().map(|hit| (hit.contig(), hit.start())).eq([("chr1", Some(1)), ("chr2", Some(3))]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn join(mut self, join: bool) -> Self {
        self.settings.joins = join;
        self
    }

    /// Drops variants from hot spots, rarest first, until each contig fits the limits. With a limit
    /// set here, nothing is dropped from a contig that fits it.
    ///
    /// In a GFA graph, pruning finds the segments that explode or that keep the language from being
    /// Wheeler, and keeps only the walks of the paths there.
    pub fn prune(mut self, prune: bool) -> Self {
        self.settings.prunes = prune;
        self
    }

    /// Lists all the hot spots of every contig in its [`ContigReport`].
    pub fn hot_spots(mut self, hot_spots: bool) -> Self {
        self.settings.lists_hot_spots = hot_spots;
        self
    }

    /// Whether to store the samples that locating needs.
    pub fn locate(self, locates: bool) -> Self {
        Self { locates, ..self }
    }

    /// Samples one position in `rate`; the default is 32. A lower rate makes the index larger and
    /// locating faster.
    pub fn sample_rate(mut self, rate: NonZeroU32) -> Self {
        self.settings.sample_rate = Some(rate);
        self
    }

    /// Chooses the engine.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// Runs the build on a new pool with this many threads. For 0, the pool has a thread for each
    /// core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Keeps each finished contig of a genome in `folder`, and takes from there those that an earlier
    /// run finished and this one would build in the same way. The folder is made if need be, in
    /// a parent that must exist. [`BuiltIndex::save`] removes the kept contigs, and the folder if that
    /// empties it.
    pub fn resume_in(self, folder: impl AsRef<Path>) -> Self {
        Self { parts_folder: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Ends the build with [`Error::Cancelled`] once `flag` is set. The flag is read at each round
    /// of the engine, and at the end of the other steps.
    pub fn cancel_flag(mut self, flag: Arc<AtomicBool>) -> Self {
        self.settings.limits = self.settings.limits.with_cancel_flag(flag);
        self
    }

    /// Calls `listener` as each contig enters each step, and now and then while its automaton
    /// grows. Contigs that are built in parallel call it from different threads.
    ///
    /// ```
    /// use std::sync::Mutex;
    /// use wdfa_build::{Builder, Source, Step};
    ///
    /// let steps = Mutex::new(Vec::new());
    /// Builder::new(Source::regex("GATTACA"))
    ///     .on_progress(|progress| steps.lock().unwrap().push(progress.step))
    ///     .build()?;
    /// let steps = steps.into_inner()?;
    /// assert_eq!((steps.first(), steps.last()), (Some(&Step::Read), Some(&Step::Done)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn on_progress(mut self, listener: impl Fn(Progress<'_>) + Send + Sync + 'a) -> Self {
        self.tracker.listener = Some(Box::new(listener));
        self
    }

    /// Treats the limit on memory as reached whenever `is_memory_full` returns true.
    ///
    /// The steps only estimate their memory. A program that measures its real use can stop a step
    /// whose estimate was too low, and the build then prunes or reports hot spots as at any limit.
    /// The function is called very often and from any thread, so it should do little more than read
    /// a flag. It has no effect where there is no [`MemoryLimit`].
    pub fn backstop(mut self, is_memory_full: fn() -> bool) -> Self {
        self.settings.limits = self.settings.limits.with_backstop(is_memory_full);
        self
    }

    /// Reads the source and builds it.
    ///
    /// # Errors
    /// [`Error::NotWheeler`] if a language has no Wheeler DFA and there is no depth, and [`Error::Limit`] if a contig does
    /// not fit. The other kinds of [`Error`] are of the input, the options and the system.
    pub fn build(self) -> Result<BuiltIndex, Error> {
        let Some(threads) = self.threads else { return self.build_in_current_pool() };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let pool = pool.build().map_err(Error::threads)?;
        pool.install(|| self.build_in_current_pool())
    }

    fn memory_limit(&self) -> Option<MemoryLimit> {
        match (self.settings.max_memory, self.default_memory_limit) {
            (None, Some(default)) => Some(default),
            (max_memory, _) => MemoryLimit::of(max_memory),
        }
    }

    fn build_in_current_pool(self) -> Result<BuiltIndex, Error> {
        let max_bytes = self.memory_limit().map(|limit| limit_on_estimates(limit.bytes()));
        let Self { source, mut settings, locates, parts_folder, mut tracker, .. } = self;
        if !locates {
            settings.sample_rate = None;
        }
        let mut languages = tracker.reading(|| source.read())?;
        note_surprises(&mut languages, &settings);
        let Languages { all, alleles, notes } = languages;
        let mut notes: Vec<String> = notes.iter().map(Note::to_string).collect();
        tracker.contig_count = all.len();

        // A single contig is finished only when the whole result is, so keeping it would save no
        // work.
        let parts_folder = parts_folder.filter(|_| all.len() > 1);
        let parts = parts_folder.as_deref().map(Parts::claim).transpose()?;
        let spill_folder = match parts_folder.as_deref().and_then(Path::parent) {
            Some(parent) => Path::new(".").join(parent),
            None => std::env::temp_dir(),
        };
        let results =
            schedule::build_all(all, max_bytes, &settings, &tracker, parts.as_ref(), spill_folder)?;

        let reports: Vec<ContigReport> = results.reports.into_iter().flatten().collect();
        let stops: Vec<Stop> = results.stops.into_iter().flatten().collect();
        if !stops.is_empty() {
            return Err(Error::Limit(LimitReached { stops, finished: reports }));
        }
        let graphs = reports.iter().filter_map(|report| report.graph.as_ref());
        notes.extend(graphs.flat_map(SequenceGraph::notes_on_loss));
        if results.groups_cut > 0 {
            notes.push(note_on_cut_groups(results.store.len(), &settings));
        }
        if results.has_empty_language {
            notes.push("the input accepts no word, so the result is one rejecting state".into());
        }
        Ok(BuiltIndex {
            store: results.store,
            totals: results.totals,
            reports,
            alleles,
            notes,
            times: tracker.into_times(),
            parts,
        })
    }
}

/// Says that joined contigs have needed more automata than their sizes promised.
fn note_on_cut_groups(automata: usize, settings: &Settings) -> String {
    let advice = match settings.depth {
        None => "; a depth, such as 32, would stop their growth in the repeats that they share",
        Some(_) => "",
    };
    format!(
        "the joined contigs grew beyond the limits, so they were divided among {automata} automata{advice}"
    )
}

/// Adds a note for each option that cannot have its usual effect on this input, and for each part of the
/// input that the result cannot keep.
fn note_surprises(languages: &mut Languages, settings: &Settings) {
    let Languages { all, notes, .. } = languages;
    if settings.prunes && !all.iter().any(Language::can_be_pruned) {
        let note = "nothing can be pruned, since the input has no variants and no walks of a graph";
        notes.push(Note::new(note));
    }
    if settings.joins && all.iter().any(|language| language.pangenome().is_none()) {
        notes.push(Note::new(
            "nothing is joined, since the input is not a reference with its contigs",
        ));
    }
    if all.iter().any(|language| !language.members().is_empty()) {
        let note = "the input's joined contigs become one, named after the first and the last";
        notes.push(Note::new(note));
    }
    let records = all.iter().filter_map(|language| language.record());
    let contigs = records.flat_map(|record| record.contigs());
    let mut stored_metadata = contigs.filter_map(|(_, sections)| Metadata::of_contig(sections));
    let had_coordinates = stored_metadata.any(|metadata| metadata.region().is_some());
    if had_coordinates && settings.sample_rate.is_some() {
        let note = "the input's coordinates are not kept; only a build from the reference has them";
        notes.push(Note::new(note));
    }
}

impl std::fmt::Debug for Builder<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Builder").field("settings", &self.settings).finish_non_exhaustive()
    }
}
