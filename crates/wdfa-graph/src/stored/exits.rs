//! The places where a walk cannot simply go on to the next position.

use std::ops::Range;

use wdfa_automaton::storage::prefetch;

use super::table::Directory;
use crate::position::{DirectedPosition, TextPosition};
use crate::strand::Direction;

/// One side of a position: twice its number before it, and one more after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Port(u64);

/// One side of a position of the text, whichever way that will be read.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TextPort {
    Left(TextPosition),
    Right(TextPosition),
}

/// A way from one port to another that reads no base.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump<P> {
    pub(crate) from: P,
    pub(crate) to: P,
}

/// A jump to this port marks the end of a part, whose last position does not lead to the next.
const NOWHERE: Port = Port(u64::MAX);

/// The directory's blocks have at most 2^this ports, since even sparse exits come in clusters.
const MAX_BLOCK_BITS: u32 = 10;

/// The jumps and the ends of parts, for one direction of reading.
#[derive(Debug)]
pub(crate) struct Exits {
    /// By origin.
    jumps: Vec<Jump<Port>>,
    directory: Directory,
    /// Whether any jump starts before a position. In a GFA graph none does, which saves a lookup.
    has_jumps_before: bool,
}

/// Scratch space for [`Exits::positions_from`].
#[derive(Debug, Default)]
pub(crate) struct Successors {
    ports: Vec<Port>,
    /// The ports after the first few, which are too many to look through.
    later_ports: hashbrown::HashSet<Port>,
    positions: Vec<DirectedPosition>,
}

impl Port {
    pub(crate) fn before(position: DirectedPosition) -> Self {
        Self(2 * u64::from(position.get()))
    }

    pub(crate) fn after(position: DirectedPosition) -> Self {
        Self(2 * u64::from(position.get()) + 1)
    }

    fn is_before(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The first position that lies beyond the port.
    fn next_position(self) -> DirectedPosition {
        DirectedPosition::new(self.0.div_ceil(2) as u32)
    }
}

impl TextPort {
    /// The port as it is numbered when a text of `text_len` positions is read in `direction`.
    pub(crate) fn directed(self, direction: Direction, text_len: u32) -> Port {
        let forwards = match self {
            Self::Left(position) => 2 * u64::from(position.get()),
            Self::Right(position) => 2 * u64::from(position.get()) + 1,
        };
        let last_port = 2 * u64::from(text_len) - 1;
        Port(if direction == Direction::Forward { forwards } else { last_port - forwards })
    }

    /// The port by which a walk in `direction` enters some positions. There must be one.
    pub(crate) fn entrance(positions: &Range<TextPosition>, direction: Direction) -> Self {
        match direction {
            Direction::Forward => Self::Left(positions.start),
            Direction::Backward => Self::Right(positions.end - 1),
        }
    }
}

impl Exits {
    /// `parts` and `jumps` are given forwards, in a text of `text_len` positions.
    pub(crate) fn new(
        text_len: u32,
        parts: &[Range<TextPosition>],
        jumps: &[Jump<TextPort>],
        direction: Direction,
    ) -> Self {
        let port = |port: TextPort| port.directed(direction, text_len);
        let mut all = Vec::with_capacity(jumps.len() + parts.len());
        match direction {
            Direction::Forward => {
                all.extend(
                    jumps.iter().map(|jump| Jump { from: port(jump.from), to: port(jump.to) }),
                );
            }
            Direction::Backward => {
                let last_first = jumps.iter().rev();
                all.extend(
                    last_first.map(|jump| Jump { from: port(jump.to), to: port(jump.from) }),
                );
            }
        }
        for part in parts.iter().filter(|part| !part.is_empty()) {
            let far_end = TextPort::entrance(part, direction.opposite());
            all.push(Jump { from: port(far_end), to: NOWHERE });
        }
        // The sort is stable, so the mark of a part's end stays behind the jumps from there.
        all.sort_by_key(|jump| jump.from);
        // A block has about one exit, whether they are as dense as in a GFA graph or as sparse as indels.
        let ports_per_exit = 2 * u64::from(text_len) / (all.len() as u64).max(1);
        let block_bits = ports_per_exit.next_power_of_two().ilog2().min(MAX_BLOCK_BITS);
        let directory = Directory::new(all.iter().map(|jump| jump.from.0), block_bits);
        let has_jumps_before = all.iter().any(|jump| jump.from.is_before());
        Self { jumps: all, directory, has_jumps_before }
    }

    /// Starts loading the directory's entry for a position.
    #[inline(always)]
    pub(crate) fn prefetch(&self, position: DirectedPosition) {
        self.directory.prefetch(Port::after(position).0);
    }

    /// Starts loading the jumps near a position. That reads the directory, so it should come a while
    /// after [`Exits::prefetch`].
    #[inline(always)]
    pub(crate) fn prefetch_jumps(&self, position: DirectedPosition) {
        prefetch(&self.jumps, self.directory.block(Port::after(position).0).start);
    }

    /// The first position beyond the next exit after `position`.
    #[inline(always)]
    pub(crate) fn next_exit(&self, position: DirectedPosition) -> DirectedPosition {
        // Every position is in a part, and so has at least the part's end after it.
        self.at_or_after(Port::after(position))[0].from.next_position()
    }

    /// The positions that can be read next from `port`, those behind the fewest jumps first.
    pub(crate) fn positions_from<'a>(
        &self,
        port: Port,
        found: &'a mut Successors,
    ) -> &'a [DirectedPosition] {
        found.clear();
        found.add(port);
        let mut visited = 0;
        while let Some(&port) = found.ports.get(visited) {
            visited += 1;
            let jumps = self.jumps_from(port);
            let ends_a_part = jumps.last().is_some_and(|jump| jump.to == NOWHERE);
            if port.is_before() {
                found.positions.push(port.next_position());
            } else if !ends_a_part {
                found.add(Port::before(port.next_position()));
            }
            for jump in jumps.iter().filter(|jump| jump.to != NOWHERE) {
                found.add(jump.to);
            }
        }
        &found.positions
    }

    #[inline(always)]
    fn jumps_from(&self, port: Port) -> &[Jump<Port>] {
        if port.is_before() && !self.has_jumps_before {
            return &[];
        }
        let later = self.at_or_after(port);
        &later[..later.iter().take_while(|jump| jump.from == port).count()]
    }

    /// The jumps from `port` and from all later ports.
    #[inline(always)]
    fn at_or_after(&self, port: Port) -> &[Jump<Port>] {
        let block = self.directory.block(port.0);
        let earlier = self.jumps[block.clone()].partition_point(|jump| jump.from < port);
        &self.jumps[block.start + earlier..]
    }
}

impl Successors {
    fn clear(&mut self) {
        self.ports.clear();
        self.later_ports.clear();
        self.positions.clear();
    }

    #[inline(always)]
    fn add(&mut self, port: Port) {
        const FEW_PORTS: usize = 16;
        let is_new = if self.ports.len() < FEW_PORTS {
            !self.ports.contains(&port)
        } else {
            !self.ports[..FEW_PORTS].contains(&port) && self.later_ports.insert(port)
        };
        if is_new {
            self.ports.push(port);
        }
    }
}
