//! Time and memory against the size of the result, on logarithmic axes.

use super::paper;
use super::row::Row;

const SIDE: f64 = 380.0;
const MARGIN: f64 = 80.0;

/// Output nodes, then seconds and GB.
type Point = (f64, [f64; 2]);

struct Series {
    label: String,
    colour: &'static str,
    /// Hollow marks were measured elsewhere.
    is_published: bool,
    points: Vec<Point>,
}

fn all_series(rows: &[Row]) -> Vec<Series> {
    let measured = |name: &'static str, colour| {
        let point = |row: &Row| {
            let built = row.result.as_ref().ok()?;
            let peer = row.peers.iter().find(|peer| peer.name == name);
            let cost = if name == "wdfa" { &built.cost } else { peer?.cost.as_ref().ok()? };
            Some((
                built.stats.states as f64,
                [cost.seconds, cost.peak_bytes.max(1 << 20) as f64 / 1e9],
            ))
        };
        Series {
            label: format!("{name}, this run"),
            colour,
            is_published: false,
            points: rows.iter().filter_map(point).collect(),
        }
    };
    let published = |name: &str, colour, cost: fn(&paper::Row) -> [&'static str; 2]| {
        let point = |row: &paper::Row| {
            let [nodes, minutes, gigabytes] = [row.output_millions[0], cost(row)[0], cost(row)[1]]
                .map(|text| text.parse::<f64>().ok());
            Some((nodes? * 1e6, [minutes? * 60.0, gigabytes?]))
        };
        let label = format!("{name}, published (other hardware)");
        Series {
            label,
            colour,
            is_published: true,
            points: paper::ROWS.iter().filter_map(point).collect(),
        }
    };
    let mut all = vec![
        measured("wdfa", "#c8401f"),
        measured("hisat2-build", "#1b7837"),
        measured("GCSA build_index", "#2166ac"),
        published("MinWheeler", "#762a83", |row| row.min_wheeler),
        published("GCSA", "#2166ac", |row| row.gcsa),
    ];
    all.retain(|series| !series.points.is_empty());
    all
}

/// The powers of ten that enclose the values.
fn decades(values: impl Iterator<Item = f64> + Clone) -> (i32, i32) {
    let exponents = values.map(f64::log10);
    (
        exponents.clone().fold(f64::MAX, f64::min).floor() as i32,
        exponents.fold(f64::MIN, f64::max).floor() as i32 + 1,
    )
}

fn mark(series: &Series, x: f64, y: f64) -> String {
    let fill = if series.is_published { "none" } else { series.colour };
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{fill}\" stroke=\"{}\"/>\n",
        series.colour
    )
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{content}</text>\n")
}

fn power_of_ten(exponent: i32) -> String {
    match exponent {
        ..3 => format!("{:.*}", (-exponent).max(0) as usize, 10f64.powi(exponent)),
        _ => format!(
            "{}{}",
            10u32.pow(exponent as u32 % 3),
            ["k", "M", "G", "T"][(exponent as usize / 3 - 1).min(3)]
        ),
    }
}

fn panel(all: &[Series], which: usize, title: &str) -> String {
    let (left, bottom) = (MARGIN + which as f64 * (SIDE + MARGIN), 40.0 + SIDE);
    let points = all.iter().flat_map(|series| &series.points);
    let (across, up) =
        (decades(points.clone().map(|point| point.0)), decades(points.map(|point| point.1[which])));
    let along = |(low, high): (i32, i32), exponent: f64| {
        SIDE * (exponent - f64::from(low)) / f64::from(high - low)
    };
    let mut svg = text(left, 28.0, "start", title)
        + &text(left + SIDE / 2.0, bottom + 38.0, "middle", "nodes of the Wheeler DFA");
    for exponent in across.0..=across.1 {
        let x = left + along(across, exponent.into());
        svg += &format!("<path d=\"M{x:.1} {bottom}v-{SIDE}\" stroke=\"#ddd\"/>\n");
        svg += &text(x, bottom + 18.0, "middle", &power_of_ten(exponent));
    }
    for exponent in up.0..=up.1 {
        let y = bottom - along(up, exponent.into());
        svg += &format!("<path d=\"M{left} {y:.1}h{SIDE}\" stroke=\"#ddd\"/>\n");
        svg += &text(left - 8.0, y + 4.0, "end", &power_of_ten(exponent));
    }
    for (series, point) in
        all.iter().flat_map(|series| series.points.iter().map(move |point| (series, point)))
    {
        svg += &mark(
            series,
            left + along(across, point.0.log10()),
            bottom - along(up, point.1[which].log10()),
        );
    }
    svg
}

pub fn svg(rows: &[Row]) -> String {
    let all = all_series(rows);
    let (width, height) = (2.0 * SIDE + 2.5 * MARGIN, SIDE + 150.0);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    svg += &(panel(&all, 0, "Time (seconds)") + &panel(&all, 1, "Peak memory (GB)"));
    for (index, series) in all.iter().enumerate() {
        let (x, y) =
            (MARGIN + (index % 3) as f64 * 290.0, SIDE + 108.0 + (index / 3) as f64 * 22.0);
        svg += &(mark(series, x, y) + &text(x + 10.0, y + 4.0, "start", &series.label));
    }
    svg + "</svg>\n"
}
