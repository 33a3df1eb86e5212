//! GFA as people publish it: places, GAF, pruning, and what is said of each.

use crate::support::folder::Folder;
use crate::support::graphs::{Gfa, Step};
use crate::support::random;
use crate::support::words::reverse_complement;

const TWO_SEGMENTS: &str = "S 1 ACGT\nS 2 GGA\n";

/// Spaces in `text` become tabs.
fn with_graph(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.gfa", text.replace(' ', "\t"));
    folder
}

#[test]
fn places_on_segments_paths_samples_and_stable_sequences() {
    let folder = with_graph(
        "S s1 ACGTACCAGG SN:Z:stable SO:i:500\nS s2 TTGACTCTCAAG SN:Z:stable SO:i:510\nL s1 + s2 + 0M\n\
         W ref 0 chr1 1000 1022 >s1>s2\nW kid 1 chr1 0 12 >s2\nW kid 2 chr1 40 52 >s2\n\
         P back#1#x s2-,s1- *\nP other s1+ *\n",
    );
    folder.ok("wdfa min g.gfa -o g.wdfa");
    let search = "wdfa search g.wdfa GACTCTC --locate";
    for (name, expected) in [
        ("segments", "s2 3 +\n"),
        ("ref", "chr1 1013 +\n"),
        ("stable", "stable 513 +\n"),
        ("kid", "kid#1#chr1 3 +\nkid#2#chr1 43 +\n"),
        ("kid#2", "chr1 43 +\n"),
        ("chr1", "ref#0#chr1 1013 +\nkid#1#chr1 3 +\nkid#2#chr1 43 +\n"),
        ("back", "back#1#x 10 -\n"),
        ("other", ""),
    ] {
        assert_eq!(
            folder.ok(&format!("{search} --on '{name}' | cut -f 2- | tr '\\t' ' '")),
            expected
        );
    }
    let plain = folder.run(search);
    assert!(plain.stdout.starts_with("GACTCTC\t*\t") && plain.stderr.contains("--on segments"));
    assert!(folder.fails(&format!("{search} --on nobody"), 2).contains("'ref', 'kid'"));
    for build in ["g.gfa --no-locate", "--regex GACTCTC", "--reference data/duplication.fa"] {
        let message =
            folder.fails(&format!("wdfa min {build} -o g.wdfa; {search} --on segments"), 2);
        assert!(message.contains("wdfa min GRAPH.gfa"), "{message}");
    }
}

#[test]
fn a_graph_on_both_strands_has_one_locus_and_a_repeat_two() {
    let rng = &mut random::rng(3);
    let [unique, repeat, between] = [40; 3].map(|len| random::bases(rng, len, "ACGT"));
    let folder = with_graph(&format!(
        "S 1 {unique}\nS a A\nS c C\nS 2 {repeat}{between}\nS 3 {repeat}\n\
         P there 1+,a+,2+,3+ *\nP back 3-,2-,c-,1- *\n"
    ));
    let reads =
        [unique.clone(), reverse_complement(&unique), format!("{}G", &unique[10..]), repeat];
    folder.write("reads", reads.join("\n"));
    for flag in ["", "--paths-only", "--reverse"] {
        let script = format!("wdfa min g.gfa {flag} -o g.wdfa; wdfa align g.wdfa reads");
        let gaf = folder.ok(&format!("{script} | cut -f 12"));
        assert_eq!(gaf, "30\n30\n30\n0\n");
        assert_eq!(folder.ok(&format!("{script} --all | cut -f 6 | tail -n 2 | sort")), ">2\n>3\n");
        assert_eq!(folder.ok(&format!("{script} | cut -f 6 | head -n 2")), ">1\n<1\n");
    }
    assert!(folder.fails("wdfa align g.wdfa reads -o out.sam", 2).contains("the output is GAF"));
    folder.write("g.gfa", "S\ta>b\tACGT\n");
    let message = folder.fails("wdfa min g.gfa -o g.wdfa; wdfa align g.wdfa reads", 2);
    assert!(message.contains("cannot hold the segment name 'a>b'"), "{message}");
}

#[test]
fn forms_of_real_files_give_the_same_index() {
    let clean = with_graph(&format!("{TWO_SEGMENTS}L 1 + 2 + 0M\nP x 1+,2+ *\n"));
    let expected = clean.ok("wdfa min g.gfa -o - --to edges");
    for (rest, note) in [
        ("L 1 + 2 + 0M\nP x 1+,2+ 4M,3M\n", "overlaps of 1 P line as the lengths"),
        ("L 1 + 2 + 0M\nP x 1+,2+, 4M,\n", "overlaps of 1 P line as the lengths"),
        ("L 1 + 2 + 0M\nP x 1+,2+ 1M,2M\n", "overlaps of 1 P line as the lengths"),
        ("W s 0 c 0 27 >1>2\n", "the coordinates of 1 walk do not fit"),
        ("P x 1+,2+ *\nP x 1+,2+ *\n", "1 path with the name of an earlier one"),
        ("P x 1+,2+ *\nS 3 A LN:i:9\n", "ignored the LN of 1 segment"),
        ("P x 1+,2+ *\nS 3 A SN:Z:c\n", "ignored the SN of 1 segment"),
        ("L 1 + 2 + OM\n", "'OM', with a letter O"),
        (
            "L 1 + 2 + 0M\nP empty  *\nP none\nW s 0 c 0 0 *\n",
            "3 paths with no steps: 'empty', 'none', 's#0#c'",
        ),
        ("P x 1+,2+ *\n", "added 1 link"),
        ("L 1 + 2 + 0M\nC 1 + 2 + 0 3M\n", "1 line of a type that is not read: 'C'"),
        ("L 1 + 2 + 0M\nZ s 0 c 0 7 <q\nQ q <r<1\nQ r >2\n", ""),
        ("P x 1+,2+ *\nS apart TTTTC\n", "1 segment (5 bases): 'apart'"),
    ] {
        let ran =
            with_graph(&format!("{TWO_SEGMENTS}{rest}")).run("wdfa min g.gfa -o - --to edges");
        assert_eq!(ran.stdout, expected, "{rest}{}", ran.stderr);
        assert!(ran.stderr.contains(note), "{}", ran.stderr);
    }
    let odd =
        with_graph("S a,b acgu\nS 2 GGA\nP x a,b+,2+ *\n").run("wdfa min g.gfa -o - --to edges");
    assert!(odd.stdout == expected && odd.stderr.contains("read 1 U as T"), "{}", odd.stderr);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let rules = (1..80).map(|number| format!("Q q{number} >q{0}>q{0}\n", number - 1));
    let doubling = format!("Q q0 >1\n{}Z s 0 c 0 7 >q79\n", rules.collect::<String>());
    for (rest, cause) in [
        ("P x 1+,2+ 2M\n", "line 3: this path's overlaps, such as '2M'"),
        ("P x 1+,2+,1+ 4M,1M,4M\n", "line 3: this path's overlaps, such as '1M'"),
        ("P x 1+;2+ *\n", "line 3: a jump"),
        ("S 3 4 ACGT\n", "line 3: this is GFA 2"),
        ("E e 1+ 2+ 4$ 4$ 0 0 0M\n", "line 3: this is GFA 2"),
        ("S 3 MKVLE\n", "line 3: 'L' is no base"),
        ("Q q >1>q\nZ s 0 c 0 7 >q\n", "a rule of a Q line names itself"),
        ("P x 1+,2+ 2M,2M\n", "line 3: this path's overlaps, such as '2M'"),
        (&doubling, "stand for more than"),
    ] {
        let message = with_graph(&format!("{TWO_SEGMENTS}{rest}")).fails("wdfa min g.gfa", 2);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn no_kept_segment_has_the_name_of_a_path() {
    let folder = with_graph(
        &format!("{TWO_SEGMENTS}P 2 1+,2+ *\nP s1 1+ *\n")
            .replace("S 2", "S b")
            .replace("2+", "b+"),
    );
    folder
        .ok("wdfa min g.gfa --prune --kept kept.gfa -o g.wdfa; wdfa verify kept.gfa --wdfa g.wdfa");
    assert_eq!(folder.ok("grep '^[SP]' kept.gfa | cut -f 2 | xargs"), "ss1 ss2 2 s1\n");
}

#[test]
fn a_graph_that_is_not_wheeler_gets_advice_that_works() {
    let folder = Folder::new();
    let graph = "data/sample-loops.gfa";
    for command in ["min", "check"] {
        let message = folder.fails(&format!("wdfa {command} {graph} >&2"), 1);
        for part in ["2 segments: 3, 4", "--prune", "--paths-only"] {
            assert!(message.contains(part), "{message}");
        }
    }
    folder.ok(&format!("wdfa min {graph} --paths-only"));
    folder.ok(&format!("wdfa min {graph} --prune --dropped lost.tsv -o g.wdfa"));
    assert_eq!(folder.text("lost.tsv"), "unfolded\t3\nunfolded\t4\n");
    // The bubble that no path takes is still there, and only the longer loop is not.
    assert_eq!(folder.ok("wdfa search g.wdfa TCGGGTTCCAT GGGG | cut -f 2"), "1\n0\n");
    assert!(folder.fails(&format!("wdfa verify {graph} --wdfa g.wdfa"), 1).contains("--kept"));
    assert!(folder.ok("wdfa stats g.wdfa").contains("2 segments pruned"));
}

/// Bubbles between spacers: 12 plain ones, and then twice the same 30. Two paths take all the first
/// and all the second alleles.
fn exploding_graph() -> Gfa {
    let rng = &mut random::rng(5);
    let spacers: Vec<String> = (0..42).map(|_| random::bases(rng, 12, "ACGT")).collect();
    let mut graph =
        Gfa { paths: vec![("a".into(), Vec::new()), ("c".into(), Vec::new())], ..Gfa::default() };
    let forward = |segment: String| Step { segment, is_forward: true };
    for (number, spacer) in spacers.iter().chain(&spacers[12..]).enumerate() {
        graph.segments.insert(format!("s{number}"), spacer.clone());
        for (path, allele) in ["A", "C"].into_iter().enumerate() {
            graph.segments.insert(format!("{allele}{number}"), allele.into());
            graph.paths[path]
                .1
                .extend([format!("s{number}"), format!("{allele}{number}")].map(forward));
        }
    }
    graph.segments.insert("end".into(), "GATTACA".into());
    for (_, steps) in &mut graph.paths {
        steps.push(forward("end".into()));
    }
    for (_, steps) in graph.paths.clone() {
        steps.windows(2).for_each(|pair| graph.link(pair[0].clone(), pair[1].clone()));
    }
    graph
}

#[test]
fn an_explosion_is_pruned_where_it_is() {
    let mut graph = exploding_graph();
    let paths: Vec<String> = graph.paths.iter().map(|(_, steps)| graph.read(steps).bases).collect();
    let mixed = (0..10).map(|number| &paths[number % 2][13 * number..][..13]).collect::<String>();
    let folder = Folder::new();
    for has_paths in [true, false] {
        if !has_paths {
            graph.paths.clear();
        }
        folder.write("g.gfa", graph.text());
        for flag in ["", "--reverse"] {
            let build = format!("wdfa min g.gfa {flag} --max-states 100K");
            let message = folder.fails(&format!("{build} --hotspots hot.tsv"), 3);
            assert!(message.contains("  segment s") && message.contains("--prune"), "{message}");
            let worst = folder.ok("head -n 1 hot.tsv | cut -f 1");
            assert!(worst.trim().strip_prefix('s').unwrap().parse::<u32>().unwrap() >= 12);

            let ran = folder.run(&format!("{build} --prune --kept kept.gfa -o g.wdfa"));
            assert!(ran.stderr.contains("pruned the graph of 217 segments"), "{}", ran.stderr);
            folder.ok(&format!("wdfa verify kept.gfa {flag} --wdfa g.wdfa"));
            let counts =
                folder.ok(&format!("wdfa search g.wdfa {mixed} {} | cut -f 2", paths.join(" ")));
            assert!(counts.lines().all(|count| count != "0"), "{counts}");
        }
    }
    assert!(folder.fails("wdfa min g.gfa --max-states 500 --prune", 3).contains("limit"));
}

#[test]
fn a_subset_construction_that_explodes_is_pruned_too() {
    // Any bases, then an A, and then 24 more.
    let mut text = "S start T\nS loopA A\nS loopC C\nS A0 A\nP p start+,loopC+,A0+".to_owned();
    let mut links = "L start + loopA +\nL loopA + A0 +\n".to_owned();
    for number in 1..=24 {
        text += &format!(",A{number}+");
        links += &format!("S A{number} A\nS C{number} C\n");
        for from in ["A", "C"].into_iter().take(number.min(2)) {
            links += &format!("L {from}{0} + A{number} +\nL {from}{0} + C{number} +\n", number - 1);
        }
    }
    links += "L loopA + loopA +\nL loopA + loopC +\nL loopC + loopC +\nL loopC + loopA +\n";
    let folder = with_graph(&format!("{text} *\n{links}"));
    let message = folder.fails("wdfa min g.gfa --max-states 5000", 3);
    assert!(message.contains("determinised") && message.contains("  segment "), "{message}");
    folder.ok("wdfa min g.gfa --max-states 5000 --prune --kept kept.gfa -o g.wdfa");
    folder.ok("wdfa verify kept.gfa --wdfa g.wdfa");
}

#[test]
fn pruning_fits_whatever_the_paths_fit() {
    let long = random::bases(&mut random::rng(0), 3000, "ACGT");
    let folder = with_graph(&format!(
        "{TWO_SEGMENTS}S long {long}\nL 1 + long +\nL long + 2 +\nP x 1+,2+ *\n"
    ));
    folder.ok("wdfa min g.gfa --max-states 1000 --prune --dropped lost.tsv");
    assert_eq!(folder.text("lost.tsv"), "segment\tlong\nlink\t1+\tlong+\nlink\t2-\tlong-\n");
}

#[test]
fn many_pairs_of_loops_and_no_paths() {
    let rng = &mut random::rng(1);
    let mut text = "S hub GATTACA\n".to_owned();
    let mut words = Vec::new();
    for number in 0..300 {
        let [tip, unit, exit] = [12, 1, 12].map(|len| random::bases(rng, len, "ACGT"));
        text += &format!(
            "S t{number} {tip}\nS u{number} {unit}\nS e{number} {exit}\nL t{number} + u{number} +\n\
             L u{number} + u{number} +\nL u{number} + e{number} +\nL e{number} + hub +\n"
        );
        words.push(format!("{tip}{unit}{exit}GATTACA"));
    }
    let folder = with_graph(&text);
    folder.fails("wdfa min g.gfa", 1);
    folder
        .ok("wdfa min g.gfa --prune --kept kept.gfa -o g.wdfa; wdfa verify kept.gfa --wdfa g.wdfa");
    let counts = folder.ok(&format!("wdfa search g.wdfa {} | cut -f 2", words.join(" ")));
    assert!(counts.lines().all(|count| count != "0"));
}

#[test]
fn pruning_keeps_the_reference_of_an_rgfa() {
    let mut graph = exploding_graph();
    let paths = std::mem::take(&mut graph.paths);
    // It changes between the alleles, as no walk that prefers the first or the unused one would.
    let reference: Vec<Step> =
        (0..paths[0].1.len()).map(|step| paths[step % 3 % 2].1[step].clone()).collect();
    let mut text = graph.text();
    let mut offset = 0;
    for Step { segment, .. } in &reference {
        let line = format!("S\t{segment}\t{}", graph.segments[segment]);
        text = text.replace(&format!("{line}\n"), &format!("{line}\tSN:Z:chr\tSO:i:{offset}\n"));
        offset += graph.segments[segment].len();
    }
    let folder = Folder::new();
    folder.write("g.gfa", text);
    assert_eq!(folder.stats("g.gfa --max-states 100K --prune -o g.wdfa")["pruned"], true);
    let whole = graph.read(&reference).bases;
    assert_eq!(
        folder.ok(&format!("wdfa search g.wdfa {whole} --locate --on chr | cut -f 2-")),
        "chr\t1\t+\n"
    );
}
