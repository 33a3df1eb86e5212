//! Small GFA graphs, and what they spell by brute force.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::seq::IndexedRandom;

use super::families;
use super::random::{self, ChaCha8Rng};
use super::words::{distances_to_prefixes, reverse_complement};

/// A segment in a direction.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step {
    pub segment: String,
    pub is_forward: bool,
}

/// A base by its segment and its offset there from 1, and whether it is read forwards.
pub type Place = (String, u64, bool);

#[derive(Clone, Default)]
pub struct Gfa {
    pub segments: BTreeMap<String, String>,
    /// On both strands.
    pub links: BTreeSet<(Step, Step)>,
    /// The overlaps of the links that have one, on both strands.
    pub overlaps: BTreeMap<(Step, Step), usize>,
    pub paths: Vec<(String, Vec<Step>)>,
    /// For a graph that pruning wrote, what each segment is a copy of.
    pub origins: BTreeMap<String, Step>,
}

/// Bases as a walk reads them, each with its place.
#[derive(Clone, Default)]
pub struct Reading {
    pub bases: String,
    pub places: Vec<Place>,
}

impl Step {
    pub fn parse(text: &str) -> Self {
        let (segment, sign) = text.split_at(text.len() - 1);
        Self { segment: segment.into(), is_forward: sign == "+" }
    }

    /// The steps of `>1<2`.
    pub fn parse_walk(text: &str) -> Vec<Self> {
        let steps = text.matches(['<', '>']).zip(text.split(['<', '>']).skip(1));
        steps.map(|(sign, name)| Self { segment: name.into(), is_forward: sign == ">" }).collect()
    }

    pub fn flipped(&self) -> Self {
        Self { segment: self.segment.clone(), is_forward: !self.is_forward }
    }

    fn sign(&self) -> char {
        if self.is_forward { '+' } else { '-' }
    }
}

impl Reading {
    pub fn on_other_strand(&self) -> Self {
        let flip = |(segment, offset, is_forward): &Place| (segment.clone(), *offset, !is_forward);
        let places = self.places.iter().rev().map(flip).collect();
        Self { bases: reverse_complement(&self.bases), places }
    }

    fn part(&self, start: usize, len: usize) -> Self {
        let range = start..self.bases.len().min(start + len);
        Self { bases: self.bases[range.clone()].into(), places: self.places[range].into() }
    }
}

impl Gfa {
    /// It has cycles, inversions, and segments on no walk.
    pub fn random(rng: &mut ChaCha8Rng) -> Self {
        let mut graph = Self::default();
        let count = rng.random_range(1..8);
        let letters = ["ACGT", "ACGT", "AC", "AACGTTN"].choose(rng).unwrap();
        for number in 0..count {
            let len = rng.random_range(1..6);
            graph.segments.insert(format!("s{number}"), random::bases(rng, len, letters));
        }
        graph.add_random_paths(rng, 5);
        graph
    }

    /// As [`Gfa::random`], with walks of some hundred bases. Some segments are copies of others, on
    /// either strand and perhaps with a change, and some are tandem repeats.
    pub fn random_with_repeats(rng: &mut ChaCha8Rng) -> Self {
        let mut graph = Self::default();
        for number in 0..rng.random_range(3..9) {
            let len = *[1, 2, 5, 20, 40, 70, 70].choose(rng).unwrap();
            let longest = graph.segments.values().max_by_key(|bases| bases.len());
            let mut bases = match (rng.random_range(0..8), longest) {
                (0 | 1, Some(longest)) => longest.clone(),
                (2, Some(longest)) => reverse_complement(longest),
                (3, _) => random::bases(rng, 2, "ACGT").repeat(len)[..len.min(20)].into(),
                _ => random::bases(rng, len, "ACGT"),
            };
            if rng.random_bool(0.5) {
                let place = rng.random_range(0..bases.len());
                bases.replace_range(place..=place, &random::bases(rng, 1, "ACGTN"));
            }
            graph.segments.insert(format!("s{number}"), bases);
        }
        graph.add_random_paths(rng, 7);
        graph
    }

    /// Adds paths with their links, and a few more links.
    pub fn add_random_paths(&mut self, rng: &mut ChaCha8Rng, most_steps: usize) {
        let count = self.segments.len() as i32;
        let step = |rng: &mut ChaCha8Rng| Step {
            segment: format!("s{}", rng.random_range(0..count)),
            is_forward: rng.random_bool(0.8),
        };
        for number in 0..rng.random_range(1..4) {
            let steps: Vec<Step> =
                (0..rng.random_range(1..most_steps as i32 + 1)).map(|_| step(rng)).collect();
            steps.windows(2).for_each(|pair| self.link(pair[0].clone(), pair[1].clone()));
            self.paths.push((format!("p{number}"), steps));
        }
        for _ in 0..rng.random_range(0..3) {
            self.link(step(rng), step(rng));
        }
        self.add_paths_to_closed_parts();
    }

    /// Gives a path to each part that has no path and no tip. Where the walks of such a part start is otherwise
    /// the reader's choice.
    fn add_paths_to_closed_parts(&mut self) {
        let is_linked = |one: &String, other: &String| {
            self.links.iter().any(|(from, to)| (&from.segment, &to.segment) == (one, other))
        };
        for part in families(self.segments.keys().cloned(), is_linked) {
            let has_path = self.paths.iter().any(|(_, steps)| part.contains(&steps[0].segment));
            let exits: BTreeSet<&Step> = self
                .links
                .iter()
                .map(|(from, _)| from)
                .filter(|from| part.contains(&from.segment))
                .collect();
            if !has_path && exits.len() == 2 * part.len() {
                let step = Step { segment: part[0].clone(), is_forward: true };
                self.paths.push((format!("p{}", self.paths.len()), vec![step]));
            }
        }
    }

    pub fn parse(text: &str) -> Self {
        let mut graph = Self::default();
        for line in text.lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["S", name, bases, ref tags @ ..] => {
                    graph.segments.insert(name.into(), bases.into());
                    let origin = tags.iter().find_map(|tag| tag.strip_prefix("os:Z:"));
                    graph.origins.extend(origin.map(|step| (name.into(), Step::parse(step))));
                }
                ["L", from, from_sign, to, to_sign, ..] => graph.link(
                    Step::parse(&[from, from_sign].concat()),
                    Step::parse(&[to, to_sign].concat()),
                ),
                ["P", name, steps, ..] => {
                    graph.paths.push((name.into(), steps.split(',').map(Step::parse).collect()));
                }
                ["W", sample, haplotype, sequence, _, _, walk, ..] => {
                    let name = [sample, haplotype, sequence].join("#");
                    graph.paths.push((name, Step::parse_walk(walk)));
                }
                _ => {}
            }
        }
        graph
    }

    pub fn link(&mut self, from: Step, to: Step) {
        self.links.insert((to.flipped(), from.flipped()));
        self.links.insert((from, to));
    }

    pub fn overlap(&self, from: &Step, to: &Step) -> usize {
        self.overlaps.get(&(from.clone(), to.clone())).copied().unwrap_or(0)
    }

    /// Gives each link one of the overlaps in which its bases agree, the longest more often than not.
    pub fn add_overlaps(&mut self, rng: &mut ChaCha8Rng) {
        for (from, to) in self.links.clone() {
            let [tail, head] = [&from, &to].map(|step| self.read(std::slice::from_ref(step)).bases);
            let lens: Vec<usize> = (0..tail.len().min(head.len()))
                .filter(|&len| tail.ends_with(&head[..len]))
                .collect();
            let len = if rng.random() { lens[lens.len() - 1] } else { *lens.choose(rng).unwrap() };
            self.overlaps.insert((to.flipped(), from.flipped()), len);
            self.overlaps.insert((from, to), len);
        }
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (name, bases) in &self.segments {
            text += &format!("S\t{name}\t{bases}\n");
        }
        for (from, to) in &self.links {
            let (from_sign, to_sign) = (from.sign(), to.sign());
            let overlap = self.overlap(from, to);
            text += &format!(
                "L\t{}\t{from_sign}\t{}\t{to_sign}\t{overlap}M\n",
                from.segment, to.segment
            );
        }
        for (name, steps) in &self.paths {
            let steps: Vec<String> =
                steps.iter().map(|step| format!("{}{}", step.segment, step.sign())).collect();
            text += &format!("P\t{name}\t{}\t*\n", steps.join(","));
        }
        text
    }

    /// What a step of a pruned graph was before.
    pub fn origin(&self, step: &Step) -> Step {
        match self.origins.get(&step.segment) {
            Some(origin) if step.is_forward => origin.clone(),
            Some(origin) => origin.flipped(),
            None => step.clone(),
        }
    }

    pub fn read(&self, steps: &[Step]) -> Reading {
        let mut reading = Reading::default();
        for (number, step) in steps.iter().enumerate() {
            let bases = &self.segments[&step.segment];
            let skip = steps[..number].last().map_or(0, |before| self.overlap(before, step));
            reading.bases +=
                &if step.is_forward { bases.clone() } else { reverse_complement(bases) }[skip..];
            let Step { segment, is_forward } = self.origin(step);
            let len = bases.len() as u64;
            let offset = |done: u64| if is_forward { done + 1 } else { len - done };
            reading
                .places
                .extend((skip as u64..len).map(|done| (segment.clone(), offset(done), is_forward)));
        }
        reading
    }

    /// The steps on a walk from the start of a path to the end of one.
    pub fn useful_steps(&self) -> BTreeSet<Step> {
        let closure = |mut found: BTreeSet<Step>| loop {
            let further = self.links.iter().filter(|(from, _)| found.contains(from));
            let further: BTreeSet<Step> = further.map(|(_, to)| to.clone()).collect();
            if further.is_subset(&found) {
                return found;
            }
            found.extend(further);
        };
        let reached = closure(self.paths.iter().map(|(_, steps)| steps[0].clone()).collect());
        let back =
            closure(self.paths.iter().map(|(_, own)| own[own.len() - 1].flipped()).collect());
        reached.into_iter().filter(|step| back.contains(&step.flipped())).collect()
    }

    /// From each base of each walk, all the ways to read up to `len` bases.
    pub fn readings_of_walks(&self, len: usize) -> Vec<Reading> {
        let useful = self.useful_steps();
        let mut readings = Vec::new();
        let mut open: Vec<Vec<Step>> = useful.iter().map(|step| vec![step.clone()]).collect();
        while let Some(walk) = open.pop() {
            let reading = self.read(&walk);
            let first_len = self.segments[&walk[0].segment].len();
            let is_next =
                |(from, to): &&(Step, Step)| Some(from) == walk.last() && useful.contains(to);
            let onward: Vec<_> = self.links.iter().filter(is_next).collect();
            if onward.is_empty() || reading.bases.len() + 1 >= first_len + len {
                readings.extend((0..first_len).map(|start| reading.part(start, len)));
            } else {
                open.extend(
                    onward
                        .into_iter()
                        .map(|(_, to)| [&walk[..], std::slice::from_ref(to)].concat()),
                );
            }
        }
        readings
    }

    /// The same for the paths alone.
    pub fn readings_of_paths(&self, len: usize) -> Vec<Reading> {
        let mut readings = Vec::new();
        for whole in self.paths.iter().map(|(_, steps)| self.read(steps)) {
            readings.extend((0..whole.bases.len()).map(|start| whole.part(start, len)));
        }
        readings
    }

    /// Checks that a GAF record's path is a walk, and spells what the record claims for `read`.
    /// Returns the record's distance, unless the read is unaligned.
    #[track_caller]
    pub fn check_gaf(&self, record: &str, read: &str) -> Option<u32> {
        let fields: Vec<&str> = record.split('\t').collect();
        let number = |column: usize| fields[column].parse::<usize>().unwrap();
        assert_eq!(number(1), read.len(), "{record}");
        if fields[5] == "*" {
            return None;
        }
        let tag = |name: &str| fields.iter().find_map(|field| field.strip_prefix(name)).unwrap();
        let steps = Step::parse_walk(fields[5]);
        let is_linked = |pair: &[Step]| self.links.contains(&(pair[0].clone(), pair[1].clone()));
        assert!(steps.windows(2).all(is_linked), "{record}");
        let spelled = self.read(&steps).bases;
        assert_eq!((fields[4], number(6)), ("+", spelled.len()));
        // Only a mapper clips, and its records have a score.
        assert!(
            record.contains("\tAS:i:") || (number(2), number(3)) == (0, read.len()),
            "{record}"
        );
        let read = &read[number(2)..number(3)];
        // The outer steps are there because the alignment touches them.
        assert!(number(7) < self.segments[&steps[0].segment].len(), "{record}");
        assert!(number(6) - number(8) < self.segments[&steps[steps.len() - 1].segment].len());

        let aligned = &spelled[number(7)..number(8)];
        let (mut unread, mut unspelled) = (read.chars(), aligned.chars());
        let (mut columns, mut matches) = (0, 0);
        let mut cs = String::new();
        for (len, kind) in operations(tag("cg:Z:")) {
            cs += &match kind {
                '=' => format!(":{len}"),
                'I' => "+".into(),
                'D' => "-".into(),
                _ => String::new(),
            };
            for _ in 0..len {
                let of_read = (kind != 'D').then(|| unread.next().unwrap());
                let of_path = (kind != 'I').then(|| unspelled.next().unwrap());
                let is_match = of_read == of_path && of_read != Some('N');
                assert_eq!(is_match, kind == '=', "{record}");
                columns += 1;
                matches += usize::from(is_match);
                cs.extend((kind == 'X').then_some('*'));
                cs.extend([of_path, of_read].into_iter().flatten().filter(|_| !is_match));
            }
        }
        assert_eq!((unread.next(), unspelled.next()), (None, None), "{record}");
        assert_eq!((number(9), number(10)), (matches, columns), "{record}");
        assert_eq!(tag("cs:Z:"), cs.to_lowercase(), "{record}");
        let distance = tag("ve:i:").parse().unwrap();
        assert_eq!(distance as usize, columns - matches, "{record}");
        Some(distance)
    }
}

/// The lengths and codes of a CIGAR.
pub fn operations(cigar: &str) -> impl Iterator<Item = (usize, char)> {
    cigar.split_inclusive(|code: char| !code.is_ascii_digit()).map(|operation| {
        let (len, code) = operation.split_at(operation.len() - 1);
        (len.parse().unwrap(), code.chars().next().unwrap())
    })
}

/// The fewest differences between a read, on either strand, and the start of one of the readings.
pub fn least_distance(read: &str, readings: &[Reading], has_gaps: bool) -> u32 {
    let texts: BTreeSet<&str> = readings.iter().map(|reading| &*reading.bases).collect();
    let to_all = |strand: String| {
        let to_one = |text: &&str| distances_to_prefixes(&strand, text, has_gaps).split_off(1);
        texts.iter().flat_map(to_one).min().unwrap()
    };
    to_all(read.into()).min(to_all(reverse_complement(read)))
}
