//! The result of loading a reference with its variants.

use serde::Serialize;

use crate::Pangenome;

/// The numbers of ALT alleles in the variant files that were used, and that were skipped for each
/// reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct AlleleCounts {
    /// Distinct edits in the language.
    pub used: u64,
    /// Repeats of an edit, and alleles equal to REF.
    pub redundant: u64,
    /// `*`, `.`, breakends, symbolic alleles, and records at a telomere.
    pub symbolic: u64,
    /// Alleles that spell no bases, such as `-` or `DEL`, or whose placeholder N has no clear
    /// meaning.
    pub malformed: u64,
    /// Left out by frequency, FILTER, samples or an exclusion.
    pub filtered: u64,
    /// Left out because REF differs from the reference.
    pub mismatched: u64,
    /// Outside the region, or on a contig that the reference lacks.
    pub elsewhere: u64,
}

impl AlleleCounts {
    pub(crate) fn add(&mut self, other: Self) {
        self.used += other.used;
        self.redundant += other.redundant;
        self.symbolic += other.symbolic;
        self.malformed += other.malformed;
        self.filtered += other.filtered;
        self.mismatched += other.mismatched;
        self.elsewhere += other.elsewhere;
    }

    /// All the alleles that are not used.
    pub fn skipped(&self) -> u64 {
        let unusable = self.symbolic + self.malformed + self.mismatched;
        unusable + self.redundant + self.filtered + self.elsewhere
    }
}

/// The contigs of a reference with their variants, as a [`Loader`](crate::Loader) read them.
///
/// ```
/// use wdfa_io::Input;
/// use wdfa_pangenome::Loader;
///
/// let fasta = Input::from_reader("ref.fa", &b">chr1\nGATTACA\n>chr2\nCAT\n"[..])?;
/// let vcf = Input::from_reader("calls.vcf", &b"2\t1\t.\tC\tT\n"[..])?;
/// let genome = Loader::new().load(fasta, [vcf])?;
/// let second = &genome.contigs()[1];
/// assert_eq!((second.name(), second.variant_count()), ("chr2", 1));
/// assert_eq!(genome.notes(), ["matched the variants' contig '2' to the reference's 'chr2'"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Genome {
    pub(crate) contigs: Vec<Pangenome>,
    pub(crate) counts: AlleleCounts,
    pub(crate) notes: Vec<String>,
    pub(crate) looks_aligned: bool,
}

impl Genome {
    /// The contigs, in the order of the FASTA file. There is at least one.
    pub fn contigs(&self) -> &[Pangenome] {
        &self.contigs
    }

    /// The contigs, by value.
    pub fn into_contigs(self) -> Vec<Pangenome> {
        self.contigs
    }

    /// How many alleles were used, and why the others were not.
    pub fn counts(&self) -> AlleleCounts {
        self.counts
    }

    /// Whether the FASTA file looks like a multiple alignment: its contigs have gaps, and with those one
    /// length. [`SequenceGraph::read_msa`](crate::SequenceGraph::read_msa) makes one graph of such a file.
    pub fn looks_aligned(&self) -> bool {
        self.looks_aligned
    }

    /// Sentences for the user about what was guessed, changed or left out, such as contig names
    /// that were matched loosely.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
