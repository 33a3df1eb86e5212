//! Table 2 of the paper, measured by its authors on an 8-core Xeon W-2245 with 128 GB.

use std::sync::LazyLock;

/// The fields as printed. A run that did not finish has none for time and memory.
pub struct Row {
    pub chromosome: &'static str,
    pub input_millions: [&'static str; 2],
    /// Minutes and GB.
    pub gcsa: [&'static str; 2],
    pub min_wheeler: [&'static str; 2],
    pub output_millions: [&'static str; 2],
    pub increase_percent: &'static str,
}

/// The paper's row to show beside one of ours.
#[derive(Clone, Copy)]
pub struct Published {
    pub row: &'static Row,
    /// Whether ours ran on the paper's own input, so that the sizes must agree.
    pub is_same_input: bool,
}

pub static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let fields: Vec<&str> = line.split(',').collect();
        let pair = |first: usize| [fields[first], fields[first + 1]];
        Row {
            chromosome: fields[0],
            input_millions: pair(1),
            gcsa: pair(3),
            min_wheeler: pair(5),
            output_millions: pair(7),
            increase_percent: fields[9],
        }
    };
    include_str!("paper.csv").lines().skip(1).map(row).collect()
});

pub fn row(chromosome: &str) -> Option<&'static Row> {
    ROWS.iter().find(|row| row.chromosome.eq_ignore_ascii_case(chromosome))
}

/// The row for a name such as `chr20.automaton` or `finnish_X.automaton`.
pub fn row_for_file(name: &str) -> Option<&'static Row> {
    let name = name.to_ascii_lowercase();
    let after_prefix =
        name.rsplit_once("chr").map_or(&*name, |parts| parts.1.trim_start_matches("omosome"));
    after_prefix.split(|character: char| !character.is_ascii_alphanumeric()).find_map(row)
}

impl Row {
    /// Whether sizes agree with the printed ones, which are rounded or only lower bounds.
    pub fn agrees(&self, sizes: [u64; 2]) -> bool {
        self.output_millions.iter().zip(sizes).all(|(printed, size)| {
            let (millions, value) =
                (size as f64 / 1e6, printed.trim_start_matches('>').parse().unwrap_or(f64::NAN));
            if printed.starts_with('>') {
                millions > value
            } else {
                (millions - value).abs() <= 0.05
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_find_their_rows_and_sizes_are_compared_as_printed() {
        let found = ["chr20.automaton", "hg19_chrX.automaton.gz", "7.automaton", "dup.automaton"]
            .map(row_for_file);
        assert_eq!(
            found.map(|row| row.map(|row| row.chromosome)),
            [Some("20"), Some("X"), Some("7"), None]
        );
        assert!(row("20").unwrap().agrees([69_940_000, 70_260_000]));
        assert!(!row("20").unwrap().agrees([69_940_000, 70_360_000]));
        assert!(
            row("3").unwrap().agrees([3_000_000_000; 2])
                && !row("3").unwrap().agrees([2_000_000_000; 2])
        );
    }
}
