//! Both engines, the front end and the checker. Inputs are made only for the benchmarks that run.

mod cliffs;
mod inputs;

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode, Throughput};
use inputs::{cyclic_wheeler, fourfold, minimum, narrow, one_cycle};
use wdfa_automaton::{Limits, Nfa};
use wdfa_io::Input;
use wdfa_min::{Engine, MinWheeler};
use wdfa_pangenome::{Genome, Loader};

fn engines(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engine");
    group.sampling_mode(SamplingMode::Flat);
    for (engine, letters) in [
        (Engine::Tuned, 4),
        (Engine::Tuned, 20),
        (Engine::Tuned, 64),
        (Engine::Tuned, 128),
        (Engine::Tuned, 256),
        (Engine::General, 4),
        (Engine::General, 128),
        (Engine::General, 100_000),
    ] {
        for edges in [1_000_000, 10_000_000] {
            let dfa = LazyCell::new(|| {
                // Minimising takes a few in a hundred away.
                let dfa = minimum(cyclic_wheeler(edges + edges / 20, letters));
                assert!(
                    !dfa.is_acyclic() && dfa.edge_count() >= edges.into(),
                    "{} edges are left",
                    dfa.edge_count()
                );
                dfa
            });
            group.throughput(Throughput::Elements(edges.into()));
            group.bench_function(
                format!("{engine:?}/{letters} letters/{edges} edges"),
                |bencher| {
                    let dfa = &*dfa;
                    bencher.iter(|| {
                        MinWheeler::new(dfa).engine(engine).run().expect("the language is Wheeler")
                    });
                },
            );
        }
    }
}

fn checker(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("check");
    group.sampling_mode(SamplingMode::Flat);
    for (verdict, states) in
        ["yes", "no"].into_iter().flat_map(|verdict| [(verdict, 100_000), (verdict, 1_000_000)])
    {
        let dfa = LazyCell::new(|| minimum(narrow(states, verdict == "yes")));
        group.bench_function(format!("{verdict}/{states} states"), |bencher| {
            let dfa = &*dfa;
            bencher.iter(|| {
                assert_eq!(
                    wdfa_check::check(dfa, &Limits::new()).expect("no limit").is_none(),
                    verdict == "yes"
                )
            });
        });
    }
}

fn sample() -> Genome {
    let open = |name: &str| {
        Input::open(format!("{}/data/{name}", env!("CARGO_MANIFEST_DIR")))
            .expect("the sample is there")
    };
    Loader::new().load(open("sample.fa"), [open("sample.vcf")]).expect("the sample is valid")
}

fn front_end(criterion: &mut Criterion) {
    let genome = sample();
    let pangenome = &genome.contigs()[0];
    let dfa = minimum(pangenome.to_nfa().reverse());
    let build = || MinWheeler::new(&dfa).run().expect("the language is finite").into_automaton();
    let wheeler = build();
    criterion.bench_function("sample/read", |bencher| bencher.iter(sample));
    criterion.bench_function("sample/to the minimum DFA", |bencher| {
        bencher.iter(|| minimum(pangenome.to_nfa().reverse()))
    });
    criterion.bench_function("sample/tuned engine", |bencher| bencher.iter(build));
    criterion.bench_function("sample/verify", |bencher| {
        bencher.iter(|| wdfa_check::verify(&dfa, &wheeler))
    });
}

fn minimiser(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("minimise");
    group.sampling_mode(SamplingMode::Flat);
    type Make = fn(u32) -> Nfa;
    let kinds: [(&str, Make); 3] = [
        ("Wheeler", |edges| cyclic_wheeler(edges, 4)),
        ("fourfold", fourfold),
        ("one cycle", one_cycle),
    ];
    for (kind, make) in kinds {
        for edges in [1_000_000, 10_000_000] {
            let nfa = LazyCell::new(|| make(edges));
            group.bench_function(format!("{kind}/{edges} edges"), |bencher| {
                bencher.iter_batched(|| nfa.clone(), minimum, BatchSize::PerIteration);
            });
        }
    }
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = brief.measurement_time(Duration::from_secs(2)).configure_from_args();
    front_end(&mut criterion);
    minimiser(&mut criterion);
    engines(&mut criterion);
    checker(&mut criterion);
    cliffs::run(&mut criterion);
    criterion.final_summary();
}
