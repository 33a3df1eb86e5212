//! From a query to its sites.

use std::collections::HashSet;

use wdfa_graph::{BaseSet, Frame, SiteColumn, SiteMatcher, SiteWalk, Strand};

use super::proposals::propose;
use super::site::{Site, SiteList};
use crate::automaton::{Automaton, Probe};
use crate::error::Error;
use crate::index::Index;
use crate::seeds::{Proposal, Seed, Unlocated};

/// So many states are located together, and then walked from while their parts of the graph are in the cache.
const STATES_AT_ONCE: usize = 256;

/// A way to find the sites of CRISPR guides, primers and probes in an [`Index`]. It misses none, under any
/// combination of the variants and on either strand. Each call works on the calling thread.
///
/// An ambiguity code of a query or the PAM matches each base that it stands for. An N of the index matches
/// nothing.
///
/// ```
/// # use wdfa_build::{Builder, Input, Loader, Source};
/// # let text = |text: &'static str| Input::from_reader("example", text.as_bytes());
/// let reference = text(">chr1\nTTGATTACATGAC\n")?;
/// let snp = text("chr1\t12\t.\tA\tG\n")?;
/// let genome = Loader::new().load(reference, vec![snp])?;
/// let index = Builder::new(Source::from(genome)).build()?.into_index()?;
///
/// // Only the SNP makes a PAM after this guide.
/// let sites = index.sites()?.mismatches(1).pam("NGG")?.find("GATTCCA")?;
/// assert_eq!(sites.len(), 1);
/// assert_eq!((sites[0].start(), sites[0].end(), sites[0].mismatches()), (3, 12, 1));
/// assert_eq!(sites[0].bases(), "GATTACATGG");
/// assert_eq!(sites[0].variants()[0].to_string(), "12:A>G");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SiteSearch<'a> {
    index: &'a Index,
    mismatches: u32,
    pam: Vec<SiteColumn>,
    is_pam_first: bool,
    frame: Option<&'a Frame<'a>>,
}

/// A column for each character, as `column_of` makes it of the character's bases.
fn columns_of(
    characters: &[u8],
    column_of: fn(BaseSet) -> SiteColumn,
) -> Result<Vec<SiteColumn>, Error> {
    let bases_of =
        |&character: &u8| BaseSet::of_code(character).ok_or(Error::NotABase { character });
    characters.iter().map(|character| bases_of(character).map(column_of)).collect()
}

impl Index {
    /// Starts a search for sites, with no mismatch and no PAM unless it is told otherwise.
    ///
    /// # Errors
    /// As [`Index::aligner`].
    pub fn sites(&self) -> Result<SiteSearch<'_>, Error> {
        self.check_has_stored_graphs()?;
        let pam = Vec::new();
        Ok(SiteSearch { index: self, mismatches: 0, pam, is_pam_first: false, frame: None })
    }
}

impl<'a> SiteSearch<'a> {
    /// Allows this many mismatches in the query. The PAM has none.
    pub fn mismatches(self, mismatches: u32) -> Self {
        Self { mismatches, ..self }
    }

    /// Demands these bases right after the query, such as `NGG` for Cas9.
    ///
    /// # Errors
    /// [`Error::NotABase`].
    pub fn pam(self, pam: impl AsRef<[u8]>) -> Result<Self, Error> {
        Ok(Self { pam: columns_of(pam.as_ref(), SiteColumn::requiring)?, ..self })
    }

    /// Demands the PAM right before the query instead, as Cas12a does.
    pub fn pam_first(self, is_pam_first: bool) -> Self {
        Self { is_pam_first, ..self }
    }

    /// Places the sites of a graph on some of its paths. Without this they are on its segments.
    ///
    /// # Panics
    /// If `frame` is of another index.
    pub fn on(self, frame: &'a Frame<'a>) -> Self {
        self.index.assert_has(frame);
        Self { frame: Some(frame), ..self }
    }

    /// The sites of one query, by contig, start and strand. An empty query has none.
    ///
    /// There is one for each start and strand at which some word has a site. It has the fewest
    /// mismatches there, and among those the fewest variants.
    ///
    /// # Errors
    /// [`Error::NotABase`], [`Error::TooManySites`], and if the index is damaged.
    pub fn find(&self, query: impl AsRef<[u8]>) -> Result<Vec<Site>, Error> {
        let query = columns_of(query.as_ref(), SiteColumn::preferring)?;
        if query.is_empty() {
            return Ok(Vec::new());
        }
        let mismatches = self.mismatches.min(query.len() as u32);
        let parts = if self.is_pam_first { [&self.pam, &query] } else { [&query, &self.pam] };
        let forward: Vec<SiteColumn> = parts.into_iter().flatten().copied().collect();
        let reverse: Vec<SiteColumn> = forward.iter().rev().map(|own| own.complement()).collect();

        let segments = self.index.has_graph().then(|| self.index.segments()).transpose()?;
        let mut sites = SiteList::new(self.index, self.frame.or(segments.as_ref()));
        for (strand, pattern) in [(Strand::Forward, &forward), (Strand::Reverse, &reverse)] {
            for automaton in self.index.automata() {
                self.each_walk(automaton, pattern, mismatches, |contig, walk| {
                    sites.add(contig, &walk, strand)
                })?;
            }
        }
        Ok(sites.finish())
    }

    /// Reports the best walks that fit `pattern` in the contigs of one automaton, each after the number of its
    /// contig.
    fn each_walk(
        &self,
        automaton: &'a Automaton,
        pattern: &[SiteColumn],
        mismatches: u32,
        mut report: impl FnMut(usize, SiteWalk) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let contigs = self.index.contigs();
        let probes_of =
            |Proposal { span, end }| Probe::each(automaton, span).map(move |own| (own, end));
        let proposals = propose(automaton, pattern, mismatches)?;
        let mut probes = proposals.into_iter().flat_map(probes_of).peekable();

        let mut matcher = SiteMatcher::default();
        let mut starts = Vec::new();
        let mut walks = Vec::new();
        // Several factors can lead to one site.
        let mut reported_starts = HashSet::new();
        while probes.peek().is_some() {
            let mut unlocated = Unlocated::new();
            for (probe, end) in probes.by_ref().take(STATES_AT_ONCE) {
                unlocated.add((), probe, end);
            }
            for ((), Seed { contig, anchor }) in unlocated.into_seeds(contigs)? {
                let graph = contigs[contig].graph()?;
                let place = anchor.last_pair(automaton.direction(), pattern.len() as u32);
                matcher.each_start(graph, pattern, place, mismatches, |start| starts.push(start));
                for start in starts.drain(..) {
                    if reported_starts.contains(&(contig, start)) {
                        continue;
                    }
                    matcher.each_walk(graph, pattern, start, mismatches, |walk| walks.push(walk));
                    if !walks.is_empty() {
                        reported_starts.insert((contig, start));
                    }
                    walks.drain(..).try_for_each(|walk| report(contig, walk))?;
                }
            }
        }
        Ok(())
    }
}
