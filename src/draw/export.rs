//! A drawing as an SVG file.

use super::svg::{Drawing, Group, Point, Shape, Size};
use crate::text;

const STYLE: &str = include_str!("../../www/picture.css");

impl Drawing {
    /// A file that needs nothing else, always on a light ground.
    pub fn standalone(&self) -> String {
        let Size { width, height } = self.size;
        let class = self.class;
        let label = escape(&self.label);
        let style = escape(&resolved_style());
        let shapes = elements(&self.shapes);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"drawing {class}\" \
             viewBox=\"0 0 {width} {height}\" aria-label=\"{label}\"><style>{style}</style>\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>{shapes}</svg>\n"
        )
    }
}

fn elements(shapes: &[Shape]) -> String {
    shapes.iter().map(element).collect()
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Group(group) => group_element(group),
        Shape::Circle {
            class,
            centre: Point { x, y },
            radius,
        } => format!(r#"<circle class="{class}" cx="{x}" cy="{y}" r="{radius}"/>"#),
        Shape::Rect {
            class,
            corner: Point { x, y },
            size: Size { width, height },
            rounding,
        } => format!(
            r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{rounding}"/>"#
        ),
        Shape::Line { class, from, to } => format!(
            r#"<line class="{class}" x1="{}" y1="{}" x2="{}" y2="{}"/>"#,
            from.x, from.y, to.x, to.y
        ),
        Shape::Path { class, data } => format!(r#"<path class="{class}" d="{data}"/>"#),
        Shape::Label {
            class,
            at: Point { x, y },
            text,
        } => {
            let text = escape(text);
            format!(r#"<text class="{class}" x="{x}" y="{y}">{text}</text>"#)
        }
    }
}

fn group_element(group: &Group) -> String {
    let class = &group.class;
    let shapes = elements(&group.shapes);
    match group.offset {
        Some(offset) => {
            format!(r#"<g class="{class}" transform="translate({offset})">{shapes}</g>"#)
        }
        None => format!(r#"<g class="{class}">{shapes}</g>"#),
    }
}

fn escape(text: &str) -> String {
    text::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Slide programs know no CSS variables, so each is replaced by its light value.
fn resolved_style() -> String {
    let (palette, rules) = STYLE.split_once('}').unwrap_or_default();
    let mut rules = rules.to_string();
    for entry in palette.split([';', '{']) {
        if let Some((name, colour)) = entry.trim().split_once(": ") {
            rules = rules.replace(&format!("var({name})"), colour);
        }
    }
    rules
}
