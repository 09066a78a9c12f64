//! Line charts and bar charts, as SVG.

use super::svg::{Node, circle, fit, label, line, node, path, rect, root};

const WIDTH: i32 = 460;
const LEFT: i32 = 52;
const TOP: i32 = 48;
const BOTTOM: i32 = 210;

pub struct Chart {
    pub title: String,
    pub x_name: &'static str,
    pub columns: Vec<String>,
    /// A name, and a value for each column where there is one.
    pub series: Vec<(String, Vec<Option<u64>>)>,
    /// Lines on a scale of powers of ten; otherwise bars of percentages.
    pub logarithmic: bool,
    /// A dashed line after this column, with its text.
    pub mark: Option<(usize, String)>,
}

impl Chart {
    pub fn draw(&self) -> Node {
        let mut svg = root(
            "chart",
            WIDTH,
            BOTTOM + 48 + 18 * self.series.len().div_ceil(2) as i32,
            &self.title,
        );
        svg.add(label("start title", (4, 12), &self.title));
        let values = || {
            self.series
                .iter()
                .flat_map(|series| series.1.iter().flatten().copied())
        };
        let (least, most) = (
            values().min().unwrap_or(1).max(1).ilog10(),
            values().max().unwrap_or(1).max(1).ilog10() + 1,
        );
        let y = |value: u64| {
            let share = if self.logarithmic {
                ((value.max(1) as f32).log10() - least as f32) / (most - least) as f32
            } else {
                value as f32 / 100.0
            };
            BOTTOM - (share * (BOTTOM - TOP) as f32) as i32
        };
        let ticks: Vec<u64> = if self.logarithmic {
            (least..=most)
                .map(|power| 10u64.saturating_pow(power))
                .collect()
        } else {
            vec![0, 25, 50, 75, 100]
        };
        for tick in ticks {
            let text = match tick {
                _ if !self.logarithmic => format!("{tick}%"),
                1_000_000.. => format!("{} M", tick / 1_000_000),
                1_000.. => format!("{} k", tick / 1_000),
                _ => tick.to_string(),
            };
            svg.add(line("spoke", (LEFT, y(tick)), (WIDTH - 6, y(tick))));
            svg.add(label("end axis", (LEFT - 6, y(tick)), &text));
        }
        let slot = (WIDTH - LEFT - 6) / self.columns.len().max(1) as i32;
        let x = |column: usize| LEFT + slot * column as i32 + slot / 2;
        self.columns
            .iter()
            .enumerate()
            .for_each(|(column, name)| svg.add(label("axis", (x(column), BOTTOM + 12), name)));
        svg.add(label(
            "axis",
            ((LEFT + WIDTH) / 2, BOTTOM + 29),
            self.x_name,
        ));
        if let Some((column, text)) = self
            .mark
            .as_ref()
            .filter(|mark| mark.0 < self.columns.len())
        {
            let at = x(*column) + slot / 2;
            svg.add(line("switch", (at, TOP - 20), (at, BOTTOM)));
            svg.add(if at > WIDTH / 2 {
                label("end axis", (at - 5, TOP - 14), text)
            } else {
                label("start axis", (at + 5, TOP - 14), text)
            });
        }
        for (number, (name, values)) in self.series.iter().enumerate() {
            let mut group = node("g", &format!("p{}", number % 8));
            let points = values
                .iter()
                .enumerate()
                .filter_map(|(column, value)| Some((x(column), y((*value)?))));
            // Each series carries its letter, so that colour is not the only signal.
            let letter = char::from(b'A' + (number % 26) as u8).to_string();
            let badge = |at| {
                node("g", "")
                    .with(circle("disc", at, 7))
                    .with(label("name tiny", at, &letter))
            };
            if self.logarithmic {
                let data: String = points
                    .clone()
                    .enumerate()
                    .map(|(at, (x, y))| format!("{}{x} {y}", if at == 0 { 'M' } else { 'L' }))
                    .collect();
                group.add(path("curve", &data));
                points.for_each(|point| group.add(badge(point)));
            } else {
                let width = (slot - 8) / self.series.len() as i32;
                for (x, y) in points.filter(|point| point.1 < BOTTOM) {
                    let left = x - slot / 2 + 4 + width * number as i32;
                    group.add(rect(
                        "disc",
                        (left + 1, y),
                        (width - 2).max(1),
                        BOTTOM - y,
                        1,
                    ));
                    group.add(label("axis", (left + width / 2, y - 8), &letter));
                }
            }
            let legend = (
                12 + 226 * (number as i32 % 2),
                BOTTOM + 50 + 18 * (number as i32 / 2),
            );
            svg.add(group.with(badge(legend)).with(label(
                "start axis",
                (legend.0 + 12, legend.1),
                &fit(name, 34),
            )));
        }
        svg
    }
}
