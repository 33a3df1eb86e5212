//! The rows as Markdown and CSV.

use super::paper::{self, Published};
use super::row::{Cost, Row, Run, Verdict};
use super::setup::Setup;

const DASH: &str = "–";
const CSV_HEADER: &str = "input,program,measured,input_nodes,input_edges,seconds,peak_bytes,nodes,edges,increase_percent,\
                          floor_seconds,engine_seconds,variants_pruned,outcome";

fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |mut cells: Vec<String>| {
        cells.resize(header.len(), DASH.into());
        format!(
            "| {} |\n",
            cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | ")
        )
    };
    let rule = format!("|---|{}\n", "--:|".repeat(header.len() - 1));
    line(header.iter().map(|&cell| cell.into()).collect())
        + &rule
        + &rows.map(line).collect::<String>()
}

fn cost_cells(cost: Cost) -> [String; 2] {
    [format!("{:.2} s", cost.seconds), format!("{:.2} GB", cost.peak_bytes as f64 / 1e9)]
}

fn outcome(row: &Row) -> String {
    let Ok(built) = &row.result else {
        return row.result.as_ref().err().cloned().unwrap_or_default();
    };
    let mut text = match built.verdict {
        Verdict::Accepted => "verified",
        Verdict::Rejected => "REJECTED by wdfa verify",
        Verdict::Unfinished => "not verified",
    }
    .to_owned();
    if built.stats.variants_pruned > 0 {
        text += &format!("; {} pruned", built.stats.variants_pruned);
    }
    if built.stats.segments_pruned > 0 {
        text += &format!("; {} segments pruned", built.stats.segments_pruned);
    }
    if built.stats.automata < built.stats.contigs {
        text += &format!("; automata: {}", built.stats.automata);
    }
    if built.stats.open_states > 0 {
        text += &format!("; {} open", built.stats.open_states);
    }
    if let Some(Published { row: published, is_same_input: true }) = row.published {
        let agrees = published.agrees([built.stats.states, built.stats.edges]);
        text +=
            if agrees { "; sizes agree with the paper" } else { "; sizes DIFFER from the paper" };
    }
    text
}

fn own_cells(row: &Row) -> Vec<String> {
    let mut cells = vec![row.name.clone()];
    if let Ok(Run { cost, stats, .. }) = &row.result {
        cells.extend([stats.min_dfa_states, stats.min_dfa_edges].map(grouped));
        cells.extend(cost_cells(*cost));
        cells.extend([
            grouped(stats.states),
            grouped(stats.edges),
            format!("{:.2}%", stats.increase_percent),
        ]);
    }
    cells.resize(8, DASH.into());
    cells.push(outcome(row));
    cells
}

fn published_cells(row: &paper::Row, program: &str, cost: [&str; 2]) -> Vec<String> {
    let with_unit = |value: &str, unit: &str| {
        if value.is_empty() { DASH.into() } else { format!("{value}{unit}") }
    };
    let mut cells = vec![format!("*paper, Chr {}, {program}*", row.chromosome)];
    cells.extend(row.input_millions.map(|value| with_unit(value, "M")));
    cells.extend([with_unit(cost[0], " min"), with_unit(cost[1], " GB")]);
    cells.extend(row.output_millions.map(|value| with_unit(value, "M")));
    cells.extend([with_unit(row.increase_percent, "%"), "*published; other hardware*".into()]);
    cells
}

fn ratio_cells(row: &Row) -> Option<Vec<String>> {
    let built = row.result.as_ref().ok()?;
    let optional = |value: Option<f64>, unit: &str| {
        value.map_or(DASH.into(), |value| format!("{value:.2}{unit}"))
    };
    Some(vec![
        row.name.clone(),
        optional(built.floor_seconds, " s"),
        optional(built.floors(), "×"),
        format!("{:.2} s", built.engine_seconds()),
        optional(built.cpu_seconds.map(|cpu| cpu / built.cost.seconds), ""),
        format!("{:.0}", built.cost.seconds * 1e9 / built.stats.edges.max(1) as f64),
        format!("{:.1}", built.cost.peak_bytes as f64 / built.stats.states as f64),
        optional(built.verify_seconds, " s"),
    ])
}

pub fn markdown(rows: &[Row], setup: &Setup<'_>) -> String {
    let mut main = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        main.push(own_cells(row));
        let chromosome = |row: &Row| row.published.map(|published| published.row.chromosome);
        if let Some(Published { row: published, .. }) =
            row.published.filter(|_| rows.get(index + 1).and_then(chromosome) != chromosome(row))
        {
            main.push(published_cells(published, "MinWheeler", published.min_wheeler));
            main.push(published_cells(published, "GCSA", published.gcsa));
        }
    }
    let header = [
        "input",
        "input nodes",
        "input edges",
        "time",
        "peak memory",
        "nodes",
        "edges",
        "increase",
        "outcome",
    ];
    let mut text = format!(
        "Whole commands with `--reverse`, on {} threads. The input is counted as its minimum DFA.\n\n",
        setup.threads
    );
    text += &table(&header, main.into_iter());
    text += "\nThe paper's rows were measured by its authors, on their own inputs and an 8-core Xeon W-2245.\n";
    if let Some(name) = setup.floor_fasta.as_ref().and_then(|path| path.file_name()) {
        text += &format!(
            "The floor is one-thread libsais on {}, timed just before each run.\n",
            name.display()
        );
    }
    text += "\n";
    text += &table(
        &[
            "input",
            "floor",
            "time / floor",
            "engine",
            "cores busy",
            "ns an edge",
            "bytes a state",
            "verify",
        ],
        rows.iter().filter_map(ratio_cells),
    );

    let mut peers = Vec::new();
    for (row, peer) in rows.iter().flat_map(|row| row.peers.iter().map(move |peer| (row, peer))) {
        let mut cells = vec![row.name.clone(), peer.name.into()];
        match &peer.cost {
            Ok(cost) => {
                cells.extend(cost_cells(*cost));
                cells.extend(
                    row.result
                        .as_ref()
                        .ok()
                        .map(|built| format!("{:.1}×", cost.seconds / built.cost.seconds)),
                );
            }
            Err(reason) => cells.push(format!("{DASH} ({reason})")),
        }
        peers.push(cells);
    }
    if !peers.is_empty() {
        text += &format!(
            "\n{}",
            table(&["input", "peer", "time", "peak memory", "its time / ours"], peers.into_iter())
        );
    }
    text
}

pub fn csv(rows: &[Row]) -> String {
    // A leading = + - or @ would make a spreadsheet run a contig's name.
    let quoted = |text: &str| {
        format!(
            "\"{}{}\"",
            if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" },
            text.replace('"', "\"\"")
        )
    };
    let mut lines = vec![CSV_HEADER.to_owned()];
    for row in rows {
        let figures =
            row.result.as_ref().map_or(",".repeat(9), |built @ Run { cost, stats, .. }| {
                let floor =
                    built.floor_seconds.map(|seconds| format!("{seconds:.3}")).unwrap_or_default();
                format!(
                    "{},{},{:.3},{},{},{},{:.2},{floor},{:.3},{}",
                    stats.min_dfa_states,
                    stats.min_dfa_edges,
                    cost.seconds,
                    cost.peak_bytes,
                    stats.states,
                    stats.edges,
                    stats.increase_percent,
                    built.engine_seconds(),
                    stats.variants_pruned
                )
            });
        lines.push(format!("{},wdfa,here,{figures},{}", quoted(&row.name), outcome(row)));
        for peer in &row.peers {
            let cost = peer
                .cost
                .as_ref()
                .map_or(",".into(), |cost| format!("{:.3},{}", cost.seconds, cost.peak_bytes));
            let outcome = peer.cost.as_ref().err().map_or("finished", String::as_str);
            lines.push(format!(
                "{},{},here,,,{cost},,,,,,,{outcome}",
                quoted(&row.name),
                peer.name
            ));
        }
    }
    let scaled = |value: &str, factor: f64| {
        value.parse().map(|value: f64| format!("{:.0}", value * factor)).unwrap_or_default()
    };
    for row in paper::ROWS.iter() {
        for (program, [minutes, gigabytes]) in [("MinWheeler", row.min_wheeler), ("GCSA", row.gcsa)]
        {
            let [input, output] = [row.input_millions, row.output_millions]
                .map(|pair| pair.map(|value| scaled(value, 1e6)).join(","));
            let (seconds, bytes, increase) =
                (scaled(minutes, 60.0), scaled(gigabytes, 1e9), row.increase_percent);
            let outcome = if minutes.is_empty() { "did not finish" } else { "finished" };
            lines.push(format!("Chr {},{program},by the paper on other hardware,{input},{seconds},{bytes},{output},{increase},,,,{outcome}", row.chromosome));
        }
    }
    lines.join("\n") + "\n"
}
