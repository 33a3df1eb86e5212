//! `wdfa-build`, as a program would use it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use wdfa_automaton::formats;
use wdfa_build::{
    Archive, Builder, BuiltIndex, Error, Index, LimitError, MergeError, Metadata, Source,
    SpotPlace, Step, Strand,
};

use crate::command::genome;
use crate::support::folder::{Folder, SAMPLE};

fn bytes_of(builder: Builder<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    builder.build().unwrap().write(&mut bytes).unwrap();
    bytes
}

fn files(folder: &Folder, fasta: &str, vcf: &str) -> Source {
    Source::genome(folder.path(fasta), [folder.path(vcf)])
}

fn duplication(snps: u32) -> Source {
    Source::genome("data/duplication.fa", [format!("data/duplication-{snps}.vcf")]).reverse(true)
}

#[test]
fn every_source_gives_the_bytes_of_the_command() {
    let folder = genome(45);
    let whole = files(&folder, "genome.fa", "genome.vcf").reverse(true);
    let sample = files(&folder, "data/sample.fa", "data/sample.vcf");
    for (builder, arguments) in [
        (Builder::new(sample.clone()), SAMPLE.to_owned()),
        (
            Builder::new(sample.alphabet_order("TGCAN")).locate(false).threads(1),
            format!("{SAMPLE} --alphabet-order TGCAN --no-locate"),
        ),
        (
            Builder::new(whole).prune(true).max_states(300_000),
            "--reference genome.fa --vcf genome.vcf --reverse --prune --max-states 300000".into(),
        ),
        (Builder::new(Source::file("data/figure1.dfa")), "data/figure1.dfa".into()),
        (Builder::new(Source::regex("(a|b)ab*")), "--regex '(a|b)ab*'".into()),
        (Builder::new(formats::regex("[ -~]x").unwrap()), "--regex '[ -~]x'".into()),
    ] {
        folder.ok(&format!("wdfa min {arguments} -o out.wdfa"));
        assert!(bytes_of(builder) == folder.read("out.wdfa"), "{arguments}");
    }
}

#[test]
fn a_saved_index_knows_its_making_and_finds_reads() {
    let folder = Folder::new();
    let path = folder.path("out.wdfa");
    let mut built = Builder::new(duplication(45)).prune(true).max_states(100_000).build().unwrap();
    built.save(&path).unwrap();
    let dropped = built.reports()[0].dropped().len() as u64;
    let metadata = Metadata::of(&built.to_archive().unwrap().records()[0]).unwrap();
    assert_eq!((metadata.region(), metadata.min_dfa_states()), (Some(1..=20_000), 20_001));
    assert_eq!(
        (metadata.variants_used(), metadata.variants_pruned()),
        (Some(180 - dropped), Some(dropped))
    );
    assert!(
        dropped > 30 && folder.ok("wdfa stats out.wdfa").contains(&format!("{dropped} pruned"))
    );

    let index = Index::open_copy(&path).unwrap();
    folder.write("out.wdfa", "");
    let hits = index.search().both_strands(true).locate("GCCACAAATACGGCACTACA").unwrap();
    let found: Vec<_> = hits.iter().map(|hit| (hit.contig(), hit.start(), hit.strand())).collect();
    assert_eq!(found, [("dup", Some(81), Strand::Reverse)]);
}

#[test]
fn a_language_that_is_not_wheeler_ends_with_its_witness() {
    let Err(Error::NotWheeler(proof)) = Builder::new(Source::regex("ac*|bc*f")).build() else {
        panic!("it is not Wheeler");
    };
    let (dfa, witness) = (proof.dfa(), proof.witness());
    assert_eq!(dfa.alphabet().spell(witness.cycle()), "c");
    for (state, prefix) in witness.states().into_iter().zip(witness.prefixes()) {
        assert_eq!(dfa.run(0, &[prefix, witness.cycle()].concat()), Some(state));
    }
}

#[test]
fn a_limit_has_typed_hot_spots() {
    let Err(Error::Limit(limit)) = Builder::new(duplication(45)).max_states(100_000).build() else {
        panic!("it cannot fit");
    };
    let [stop] = limit.stops() else { panic!("there is one contig") };
    assert_eq!((stop.reason(), stop.step()), (LimitError::States(100_000), Step::Grow));
    let SpotPlace::Bases { bases, variant_count: 45, .. } = stop.report().hot_spots()[0].place()
    else {
        panic!("{stop:?}");
    };
    assert!(bases.contains(&5500) || bases.contains(&14_500));
    assert!(limit.to_string().starts_with("contig 'dup': the limit of 100000 states was reached"));
}

#[test]
fn progress_comes_in_order_and_can_cancel() {
    let steps = Mutex::new(Vec::new());
    let record = |progress: wdfa_build::Progress<'_>| steps.lock().unwrap().push(progress.step);
    Builder::new(duplication(10)).on_progress(record).build().unwrap();
    let mut steps = steps.into_inner().unwrap();
    steps.dedup();
    let names: Vec<&str> = steps.into_iter().map(Step::name).collect();
    assert_eq!(
        names.join(" "),
        "read automaton determinize minimize seed load grow encode index done"
    );

    for prune in [false, true] {
        let flag = Arc::new(AtomicBool::new(false));
        let builder = Builder::new(duplication(45)).prune(prune).cancel_flag(Arc::clone(&flag));
        let builder = builder
            .on_progress(|progress| flag.store(progress.step >= Step::Grow, Ordering::Relaxed));
        assert!(matches!(builder.build(), Err(Error::Cancelled)));
    }
}

#[test]
fn the_backstop_is_answered_as_any_limit_is() {
    static IS_FULL: AtomicBool = AtomicBool::new(false);
    let build = |prune| {
        let builder = Builder::new(duplication(16)).prune(prune).max_memory(1 << 40);
        let builder = builder.backstop(|| IS_FULL.load(Ordering::Relaxed));
        builder
            .on_progress(|progress| IS_FULL.store(progress.states > 500_000, Ordering::Relaxed))
            .build()
    };
    let Err(Error::Limit(limit)) = build(false) else { panic!("the backstop was ignored") };
    assert!(matches!(limit.stops()[0].reason(), LimitError::Memory(_)));
    assert!(limit.stops()[0].report().hot_spots()[0].extra_states() > 200_000);
    assert!(build(true).unwrap().totals().pruned);
}

#[test]
fn a_contig_that_outgrows_its_share_is_built_alone() {
    let folder = Folder::new();
    let copy = folder.text("data/duplication.fa");
    folder.write(
        "three.fa",
        [copy.clone(), copy.replace("dup", "two"), copy.replace("dup", "three")].concat(),
    );
    // How often each contig was started.
    let starts = |max_memory: u64| {
        let starts = Mutex::new([0; 3]);
        let source = files(&folder, "three.fa", "data/duplication-16.vcf").reverse(true);
        let builder =
            Builder::new(source).threads(3).max_memory(max_memory).on_progress(|progress| {
                starts.lock().unwrap()[progress.contig_number] +=
                    usize::from(progress.step == Step::Automaton);
            });
        assert_eq!(builder.build().unwrap().totals().states, 5_656_049 + 2 * 20_001);
        starts.into_inner().unwrap()
    };
    assert_eq!(starts(900 << 20), [1, 1, 1]);
    assert_eq!(starts(50 << 20), [2, 1, 1]);
}

#[test]
fn a_resumed_run_equals_a_fresh_one_under_any_change_of_options() {
    let folder = genome(16);
    let parts = folder.path("parts");
    let choices: [fn(Builder<'_>) -> Builder<'_>; 6] = [
        |builder| builder,
        |builder| builder.prune(true),
        |builder| builder.prune(true).max_states(6_000_000),
        |builder| builder.prune(true).max_states(215_000),
        |builder| builder.prune(true).max_memory(20 << 20),
        |builder| builder.prune(true).max_memory(20 << 20).engine(wdfa_build::Engine::General),
    ];
    let source = files(&folder, "genome.fa", "genome.vcf").reverse(true).read().unwrap();
    let fresh = choices.map(|choose| bytes_of(choose(Builder::new(source.clone()))));
    assert!(
        fresh[1] == fresh[0]
            && fresh[2] == fresh[0]
            && fresh[3] != fresh[0]
            && fresh[4] != fresh[0]
    );
    let resumed =
        |built: &BuiltIndex| built.reports().iter().filter(|report| report.was_resumed()).count();
    // Each run leaves its parts to the next.
    let mut counts = Vec::new();
    for choice in [0, 2, 4, 4, 3, 1, 3, 0, 5] {
        let built =
            choices[choice](Builder::new(source.clone())).resume_in(&parts).build().unwrap();
        let mut bytes = Vec::new();
        built.write(&mut bytes).unwrap();
        assert!(bytes == fresh[choice], "choice {choice}");
        counts.push(resumed(&built));
    }
    assert_eq!(counts, [0, 32, 31, 32, 30, 30, 30, 30, 0]);
}

#[test]
fn a_folder_of_parts_serves_one_run_at_a_time() {
    let folder = genome(10);
    let build = || {
        Builder::new(files(&folder, "genome.fa", "genome.vcf"))
            .resume_in(folder.path("parts"))
            .build()
    };
    let mut first = build().unwrap();
    assert!(
        matches!(build(), Err(Error::Write { cause, .. }) if cause.kind() == std::io::ErrorKind::ResourceBusy)
    );
    first.save(folder.path("out.wdfa")).unwrap();
    assert_eq!(folder.names(), ["genome.fa", "genome.vcf", "out.wdfa"]);
}

#[test]
fn nothing_is_made_of_no_automaton() {
    let mut bytes = Vec::new();
    let error = Archive::new(Vec::new()).write(&mut bytes).unwrap_err();
    assert_eq!((error.kind(), bytes.len()), (std::io::ErrorKind::InvalidInput, 0));
    assert!(matches!(Builder::new(Archive::new(Vec::new())).build(), Err(Error::Input(_))));
    assert!(matches!(wdfa_build::merge([""; 0]), Err(MergeError::Nothing)));
}

#[test]
fn errors_name_no_option_of_the_command() {
    let folder = Folder::new();
    folder.write("words", "one\ntwo\n");
    folder.write("wrong.vcf", "sample\t1\t.\tNNN\tC\n");
    let sources = [
        Source::file("data/sample.fa"),
        Source::file("data/sample.vcf"),
        Source::file(folder.path("words")),
        Source::genome("data/sample.vcf", ["data/sample.fa"]),
        Source::genome("data/sample.fa", ["data/sample.fa"]),
        files(&folder, "data/sample.fa", "wrong.vcf"),
    ];
    for source in sources {
        let Err(Error::Input(error)) = source.read() else { panic!("it is bad input") };
        assert!(error.hint().is_some() && !error.to_string().contains("--"), "{error}");
    }
    let bare =
        Builder::new(Source::regex("ab")).locate(false).build().unwrap().into_index().unwrap();
    assert_eq!(bare.search().locate("a").unwrap_err().to_string(), "it has no locate samples");
}
