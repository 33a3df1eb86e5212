//! A Wheeler DFA as the paper's four dynamic sequences. Each operation takes O(log m).
//!
//! Edges are not stored with their ends. The k-th edge with a letter in `OUT` is the k-th edge into
//! that letter's states (the paper's Lemma on the two orders of the transitions).

use wdfa_automaton::{EPSILON, Letter};
use wdfa_seq::{BitVector, Gap, PartialSums, Permutation, RankSelect, Symbols};

use super::Name;

pub(super) struct Representation {
    /// `LEX`: the names in Wheeler order.
    order: Permutation,
    /// `λ'`, which is sorted and so kept as run lengths: the states that each letter leads to.
    states_by_letter: PartialSums,
    /// `IN`: the in-degrees.
    in_degrees: PartialSums,
    /// `OUT'`: the outgoing letters of all the states.
    out_letters: Symbols,
    /// `B`: for each state a one, and then a zero for each of its outgoing letters; and a last one.
    out_degrees: BitVector,
    /// λ, by name. The source has `EPSILON`.
    incoming_letters: Vec<Letter>,
}

/// Where an edge (u, a) belongs. It is valid until the next change.
pub(super) struct Place {
    letter: Letter,
    /// The position of u's one in `B`.
    degree_bit: u64,
    /// Before u's first letter in `OUT'`. Its sorted position counts the edges before it by target.
    gap: Gap,
}

impl Representation {
    /// A sorted tree, whose names are the positions.
    pub(super) fn of_tree(
        alphabet_size: usize,
        out_degrees: &[u32],
        out_letters: Vec<Letter>,
    ) -> Self {
        let mut by_letter = vec![0; alphabet_size];
        out_letters.iter().for_each(|&letter| by_letter[letter as usize] += 1);
        let mut in_degrees = vec![1; out_degrees.len()];
        in_degrees[0] = 0;
        let mut incoming_letters = vec![EPSILON];
        for (letter, &states) in (0..).zip(&by_letter) {
            incoming_letters.extend(std::iter::repeat_n(letter, states as usize));
        }
        let unary = |&degree: &u32| (0..=degree).map(|index| index == 0);
        Self {
            order: Permutation::new(&(0..out_degrees.len() as Name).collect::<Vec<_>>()),
            states_by_letter: PartialSums::new(&by_letter),
            in_degrees: PartialSums::new(&in_degrees),
            out_letters: Symbols::from_symbols(alphabet_size as u64, out_letters),
            out_degrees: out_degrees.iter().flat_map(unary).chain([true]).collect(),
            incoming_letters,
        }
    }

    pub(super) fn edge_count(&self) -> u64 {
        self.out_letters.len()
    }

    pub(super) fn name_at(&self, position: u64) -> Name {
        self.order.get(position)
    }

    /// Each state's name and in-degree, in order.
    pub(super) fn states(&self) -> impl Iterator<Item = (Name, u64)> {
        self.order.iter().zip(self.in_degrees.iter())
    }

    /// One past the last state with an incoming letter below `letter`. The source counts as one.
    pub(super) fn first_state_of(&self, letter: Letter) -> u64 {
        1 + self.states_by_letter.sum_before(letter.into())
    }

    pub(super) fn incoming_letter(&self, position: u64) -> Letter {
        self.incoming_letters[self.name_at(position) as usize]
    }

    /// The letters of the edges out of a state, sorted.
    pub(super) fn out_letters(&self, position: u64) -> Vec<Letter> {
        let offsets =
            self.degree_bit(position) - position..self.degree_bit(position + 1) - position - 1;
        let mut letters: Vec<Letter> = offsets.map(|offset| self.out_letters.get(offset)).collect();
        letters.sort_unstable();
        letters
    }

    pub(super) fn place_of(&self, origin: Name, letter: Letter) -> Place {
        let position = self.order.position(origin);
        let degree_bit = self.degree_bit(position);
        Place { letter, degree_bit, gap: self.out_letters.gap(letter, degree_bit - position) }
    }

    /// The position of δ_w(origin, letter), which exists.
    pub(super) fn target(&self, origin: Name, letter: Letter) -> u64 {
        let edge = self.place_of(origin, letter).gap.sorted_position();
        self.in_degrees.search(edge).expect("every edge has a target").0
    }

    /// The position and name of δ_w(pred(u, a), a) and of δ_w(succ(u, a), a), for a missing edge.
    pub(super) fn neighbours(&self, place: &Place) -> [Option<(u64, Name)>; 2] {
        let with_letter = |position: u64| {
            let name = self.name_at(position);
            (self.incoming_letters[name as usize] == place.letter).then_some((position, name))
        };
        match self.in_degrees.search(place.gap.sorted_position()) {
            Some((position, 0)) => [with_letter(position - 1), with_letter(position)],
            Some((position, _)) => [with_letter(position); 2],
            None => [with_letter(self.order.len() - 1), None],
        }
    }

    /// `insert(q, position)`: a state with no edges yet. Returns its name.
    pub(super) fn insert_state(&mut self, position: u64, incoming: Letter) -> Name {
        self.states_by_letter.add(incoming.into(), 1);
        self.incoming_letters.push(incoming);
        self.in_degrees.insert(position, 0);
        self.out_degrees.insert(self.degree_bit(position), true);
        self.order.insert(position)
    }

    pub(super) fn add_edge(&mut self, place: &Place, target: u64) {
        self.out_letters.fill(&place.gap);
        self.out_degrees.insert(place.degree_bit + 1, false);
        self.in_degrees.add(target, 1);
    }

    /// Redirects the edges into `position` from states after `place` to the next state, at once.
    pub(super) fn move_later_edges(&mut self, place: &Place, position: u64) {
        let later = (self.in_degrees.sum_before(position + 1) - place.gap.sorted_position()) as i64;
        self.in_degrees.add(position, -later);
        self.in_degrees.add(position + 1, later);
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.order.heap_bytes()
            + self.in_degrees.heap_bytes()
            + self.out_letters.heap_bytes()
            + self.out_degrees.heap_bytes()
            + self.states_by_letter.heap_bytes()
            + size_of_val(&self.incoming_letters[..])
    }

    fn degree_bit(&self, position: u64) -> u64 {
        self.out_degrees.select(true, position).expect("there is a one for each state, and a last")
    }
}
