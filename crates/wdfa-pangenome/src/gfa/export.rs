//! Writes a graph as GFA: with its own segments, or as the nodes that pruning has kept.

use std::io::{self, Write};

use wdfa_graph::{Base, Side};

use super::graph::{Mark, Route, free_prefix};
use super::{Link, SequenceGraph};

/// Writes the P line of `path`, whose steps have these names and signs.
fn write_path(
    path: &Route,
    steps: impl Iterator<Item = String>,
    output: &mut impl Write,
) -> io::Result<()> {
    let name = path.as_named().name_as_path();
    writeln!(output, "P\t{name}\t{}\t*", steps.collect::<Vec<_>>().join(","))
}

impl SequenceGraph {
    /// Writes the segments, links and paths as GFA, with the names that places and GAF have. That is how to
    /// get the graph of a [multiple alignment](SequenceGraph::read_msa). Pruning changes nothing here.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write_whole(&self, mut output: impl Write) -> io::Result<()> {
        writeln!(output, "H\tVN:Z:1.0")?;
        for segment in self.segments() {
            writeln!(
                output,
                "S\t{}\t{}",
                segment.name,
                Base::spell(segment.bases.iter().copied())
            )?;
        }
        let fields =
            |side: Side| format!("{}\t{}", self.segment(side.segment()).name, side.strand());
        for Link { from, to } in self.graph.links() {
            let overlap = self.graph.overlap(from, to);
            writeln!(output, "L\t{}\t{}\t{overlap}M", fields(from), fields(to))?;
        }
        for path in &self.graph.paths {
            write_path(
                path,
                path.steps.iter().map(|&side| self.graph.step_name(side)),
                &mut output,
            )?;
        }
        Ok(())
    }

    /// Writes a GFA graph whose walks are the language that is left.
    ///
    /// Each node becomes a segment that is read forwards, and whose tag `os` names the side that it
    /// is a copy of. All links are blunt, so a copy lacks the bases that it shares with the node before. If paths and
    /// tips would not tell where the walks start and end, the tag `wd` does.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write_kept(&self, mut output: impl Write) -> io::Result<()> {
        let path_names = self.graph.paths.iter().map(|path| path.name.as_str());
        let prefix = free_prefix(path_names, self.kept.sides.len());
        // Every copy of a path's last side ends walks, and the path passes only one of those.
        let needs_marks = !self.openings.is_empty()
            || !self.graph.marked.is_empty()
            || !self.kept.skips.is_empty();
        let name_of = |node: u32| format!("{prefix}{}", u64::from(node) + 1);
        writeln!(output, "H\tVN:Z:1.0")?;
        for (node, &side) in (0..).zip(&self.kept.sides) {
            let bases = Base::spell(self.bases(side).skip(self.kept.skip(node)));
            write!(output, "S\t{}\t{bases}\tos:Z:{}", name_of(node), self.graph.step_name(side))?;
            let starts_walks = self.kept.starts.binary_search(&node).is_ok();
            let ends_walks = self.kept.ends.binary_search(&node).is_ok();
            match (Mark { starts_walks, ends_walks }).tag().filter(|_| needs_marks) {
                Some(tag) => writeln!(output, "\t{tag}")?,
                None => writeln!(output)?,
            }
        }
        for &Link { from, to } in &self.kept.links {
            writeln!(output, "L\t{}\t+\t{}\t+\t0M", name_of(from), name_of(to))?;
        }
        for (path, nodes) in self.graph.paths.iter().zip(self.kept.path_nodes(&self.graph).iter()) {
            write_path(path, nodes.iter().map(|&node| name_of(node) + "+"), &mut output)?;
        }
        Ok(())
    }
}
