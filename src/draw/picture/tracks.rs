//! The tracks, each with an array's cells on the spokes, and the arc of a scan along one.

use super::indexed::Indexed;
use super::values::{self, Look, Slot};
use super::{Scene, corners, middle};
use crate::draw::arrow;
use crate::draw::font::Font;
use crate::draw::geometry::{Bounds, ORIGIN, size};
use crate::draw::ring::Ring;
use crate::draw::svg::{Shape, circle, group, path};
use crate::lang::{Cell, ValueType, Variable};

const MOST_TRACKS: usize = 2;
const CELL: i32 = 24;
/// Between the last track and the middle.
const GAP: i32 = 3;
const BETWEEN_TRACKS: i32 = 5;
/// An enum's values are spelt out only if that leaves the middle this radius.
const ROOMY_MIDDLE: i32 = 58;
/// Between the lane and the middle, where there is no track.
const BARE_SPOKE: i32 = 14;
/// A larger one would only look empty.
const LARGEST_MIDDLE: i32 = 104;
const LEGEND_WIDTH: i32 = corners::BANNER.width;
const SCAN_HEAD: i32 = 10;

#[derive(Clone, Copy)]
pub struct Track<'a> {
    array: Indexed<'a>,
    radius: i32,
    /// That of its cells, which may lie across it.
    width: i32,
    look: Look,
}

impl Track<'_> {
    pub fn outer_edge(&self) -> i32 {
        self.radius + self.width / 2
    }

    pub fn band(&self) -> Shape {
        circle("track", ORIGIN, self.radius)
    }

    pub fn holds(&self, variable: &Variable) -> bool {
        self.array.variable.base == variable.base
    }

    fn owner(&self, cell: Cell, ring: &Ring) -> Option<usize> {
        let number = cell.checked_sub(self.array.first)?;
        (number < ring.seats).then_some(number)
    }
}

/// Tracks for as many of the arrays as there is room for inside `edge`.
pub fn lay_out<'a>(arrays: &[Indexed<'a>], mut edge: i32) -> Vec<Track<'a>> {
    let mut tracks = Vec::new();
    for &array in arrays.iter().take(MOST_TRACKS) {
        let spelt = values::cell_width(array.variable);
        let is_enum = matches!(array.variable.ty, ValueType::Enum(_));
        let (look, width) = if is_enum && edge - spelt - GAP >= ROOMY_MIDDLE {
            (Look::Cell, spelt)
        } else {
            (Look::Initial, CELL)
        };
        if edge - width - GAP < middle::LEAST_RADIUS {
            break;
        }
        tracks.push(Track {
            array,
            radius: edge - width / 2,
            width,
            look,
        });
        edge -= width + BETWEEN_TRACKS;
    }
    tracks
}

/// The radius that is left for the middle.
pub fn hollow(tracks: &[Track], lane: i32) -> i32 {
    match tracks.last() {
        Some(track) => track.radius - track.width / 2 - GAP,
        None => (lane - BARE_SPOKE).min(LARGEST_MIDDLE),
    }
}

pub fn slots(tracks: &[Track], ring: &Ring) -> Vec<Slot> {
    let mut slots = Vec::new();
    for track in tracks {
        for number in 0..ring.seats {
            let centre = ring.point(number as f32, track.radius);
            slots.push(Slot {
                cell: track.array.first + number,
                bounds: Bounds::around(centre, size(track.width, CELL)),
                look: track.look,
            });
        }
    }
    slots
}

/// The names stand apart, since on a track a scan would run through them.
pub fn legend(tracks: &[Track]) -> Vec<String> {
    let places: &[&str] = match tracks {
        [_] => &["ring"],
        _ => &["outer", "inner"],
    };
    let mut lines = Vec::new();
    for (track, place) in tracks.iter().zip(places) {
        let variable = track.array.variable;
        let name = format!("{place}: {}", variable.name);
        lines.push(Font::Plain.cut_name(&name, "[ ]", LEGEND_WIDTH));
        if let (Look::Initial, ValueType::Enum(values)) = (track.look, &variable.ty) {
            let names: Vec<&str> = values.iter().map(|(name, _)| name.as_str()).collect();
            lines.push(Font::Plain.cut(&names.join(", "), LEGEND_WIDTH));
        }
    }
    lines
}

/// The arc from the scanner's cell to the last that it has read, in pieces that leave the cells clear.
pub fn scan(scene: &Scene) -> Shape {
    let ring = &scene.layout.ring;
    let Some(scan) = &scene.frame.scan else {
        return group("", Vec::new());
    };
    let mut shapes = Vec::new();
    for track in &scene.layout.tracks {
        let Some(last) = scan.cells.last().and_then(|cell| track.owner(*cell, ring)) else {
            continue;
        };
        let passed = match (last + ring.seats - scan.process) % ring.seats {
            0 if scan.cells.len() > 1 => ring.seats,
            passed => passed,
        };
        let clearance = |number: usize| {
            // A wide cell takes more of the track at the top than at the side.
            let upright = ring.point(number as f32, (track.width - CELL) / 2).y.abs();
            ring.places(CELL / 2 + 3 + upright, track.radius)
        };
        let mut pieces = String::new();
        for number in scan.process..scan.process + passed {
            let from = number as f32 + clearance(number);
            let mut to = (number + 1) as f32 - clearance(number + 1);
            if number + 1 == scan.process + passed {
                let tip = ring.point(to, track.radius);
                to -= ring.places(SCAN_HEAD, track.radius);
                shapes.push(arrow::head(ring.point(to, track.radius), tip));
            }
            if from < to {
                pieces += &ring.arc(from, to, track.radius);
            }
        }
        shapes.push(path("scan", pieces));
    }
    group(format!("p{}", scan.process), shapes)
}
