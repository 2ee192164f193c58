//! A cactus plot: each checker's times in increasing order, with one panel per peer.

use crate::process::Measurement;
use crate::{HOMUSAT, HORSAT2, Row};

const PANEL_WIDTH: f64 = 460.0;
const HEIGHT: f64 = 360.0;

/// The edges of the plotted area within a panel.
const LEFT: f64 = 70.0;
const RIGHT: f64 = PANEL_WIDTH - 20.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = HEIGHT - 50.0;

/// The axis of time begins at this power of ten.
const LOWEST_DECADE: i32 = -4;

/// Two colours that the colour-blind can tell apart.
const COLOURS: [&str; 2] = ["#0072b2", "#d55e00"];

pub fn cactus(rows: &[Row], limit: f64) -> String {
    let mut panels = Vec::new();
    for (peer, title) in [(HOMUSAT, "HFL problems"), (HORSAT2, "recursion schemes")] {
        let pairs = rows.iter().filter_map(|row| Some((row.ours, row.run_of(peer)?)));
        let (ours, theirs): (Vec<_>, Vec<_>) = pairs.unzip();
        if !ours.is_empty() {
            panels.push(panel(title, &[("hflcheck", ours), (peer, theirs)], limit));
        }
    }
    if panels.is_empty() {
        panels.push(panel(
            "problems",
            &[("hflcheck", rows.iter().map(|row| row.ours).collect())],
            limit,
        ));
    }
    let width = PANEL_WIDTH * panels.len() as f64;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{HEIGHT}' \
         viewBox='0 0 {width} {HEIGHT}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    for (position, panel) in panels.iter().enumerate() {
        svg +=
            &format!("<g transform='translate({})'>\n{panel}</g>\n", PANEL_WIDTH * position as f64);
    }
    svg + "</svg>\n"
}

fn panel(title: &str, series: &[(&str, Vec<Measurement>)], limit: f64) -> String {
    let count = series[0].1.len();
    let x = |solved: usize| LEFT + (RIGHT - LEFT) * solved as f64 / count as f64;
    let y = |seconds: f64| {
        let above = |seconds: f64| (seconds.log10() - f64::from(LOWEST_DECADE)).max(0.0);
        BOTTOM - (BOTTOM - TOP) * above(seconds) / above(limit)
    };
    let middle = LEFT.midpoint(RIGHT);
    let mut svg = label(middle, TOP - 16.0, "middle", &format!("{count} {title}, limit {limit} s"));
    svg += &label(middle, HEIGHT - 12.0, "middle", "problems solved, each within the time shown");
    for decade in LOWEST_DECADE..=limit.log10().floor() as i32 {
        let (value, unit) = if decade < 0 { (decade + 3, "ms") } else { (decade, "s") };
        let height = y(10_f64.powi(decade));
        svg += &format!("<path d='M{LEFT} {height:.1}H{RIGHT}' stroke='#ddd'/>\n");
        svg += &label(LEFT - 8.0, height + 4.0, "end", &format!("{} {unit}", 10_f64.powi(value)));
    }
    let strides = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    for solved in (0..=count).step_by({ strides }.find(|stride| count / stride <= 8).unwrap_or(1)) {
        svg += &label(x(solved), BOTTOM + 16.0, "middle", &solved.to_string());
    }
    svg += &format!("<path d='M{LEFT} {TOP}V{BOTTOM}H{RIGHT}' stroke='#555' fill='none'/>\n");
    svg += &format!("<rect x='{}' y='{TOP}' width='190' height='46' fill='white'/>\n", LEFT + 4.0);
    for (((name, runs), colour), line) in series.iter().zip(COLOURS).zip(1_u8..) {
        let mut times: Vec<f64> =
            runs.iter().filter(|run| run.is_solved()).map(|run| run.seconds).collect();
        times.sort_by(f64::total_cmp);
        let points =
            (1..).zip(&times).map(|(solved, &time)| format!("{:.1},{:.1} ", x(solved), y(time)));
        let (points, height) = (points.collect::<String>(), TOP + 18.0 * f64::from(line));
        svg += &format!(
            "<g stroke='{colour}' stroke-width='2' fill='none'><polyline points='{points}'/>\
             <path d='M{} {}h24'/></g>\n",
            LEFT + 12.0,
            height - 4.0
        );
        svg += &label(LEFT + 44.0, height, "start", &format!("{name}: {} solved", times.len()));
    }
    svg
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{text}</text>\n")
}
