//! Telling by their headers that reads are second mates.

use std::collections::HashSet;

use wdfa_io::Sequence;

use super::tags::illumina_mate_number;

/// Follows the names of reads in the order of the input, in constant memory for each file.
///
/// A second mate may say that it is one. Otherwise it shows by following its first mate, or by being in
/// a file whose first read has the name of an earlier file's. Unmarked mates in another order are missed.
#[derive(Default)]
pub(super) struct MateCounter {
    /// The first name of each file that has no file of mates yet.
    first_names: HashSet<Vec<u8>>,
    /// The name of the read before in this file, unless that was a second mate.
    previous_name: Option<Vec<u8>>,
    is_at_start: bool,
    is_file_of_mates: bool,
}

/// What a read and its mate are both called. A plain line has no name of its own.
fn pair_name<'a>(read: &Sequence<'a>) -> Option<&'a [u8]> {
    match read.name {
        [] => None,
        name if name == read.letters => None,
        [stem @ .., b'/', b'1' | b'2'] => Some(stem),
        name => Some(name),
    }
}

fn is_marked_as_second(read: &Sequence<'_>) -> bool {
    read.name.ends_with(b"/2") || illumina_mate_number(read.comment) == Some(2)
}

impl MateCounter {
    pub(super) fn start_file(&mut self) {
        self.previous_name = None;
        self.is_at_start = true;
        self.is_file_of_mates = false;
    }

    /// How many of the file's next reads are second mates.
    pub(super) fn count(&mut self, reads: &[Sequence<'_>]) -> u64 {
        if std::mem::take(&mut self.is_at_start)
            && let Some(name) = reads.first().and_then(pair_name)
        {
            self.is_file_of_mates = self.first_names.remove(name);
            if !self.is_file_of_mates {
                self.first_names.insert(name.to_vec());
            }
        }
        if self.is_file_of_mates {
            return reads.len() as u64;
        }
        let mut mates = 0;
        let mut previous = self.previous_name.as_deref();
        for read in reads {
            let name = pair_name(read);
            let is_mate = is_marked_as_second(read) || (name.is_some() && name == previous);
            mates += u64::from(is_mate);
            previous = name.filter(|_| !is_mate);
        }
        self.previous_name = previous.map(<[u8]>::to_vec);
        mates
    }
}
