//! Gives every part of the picture its place: the largest ring that the room can hold with all its text.

use super::indexed::{self, Indexed};
use super::middle::Middle;
use super::shelf::{Shelf, Side};
use super::tracks::{self, Track};
use super::values::{Shown, Slot};
use super::{key, processes};
use crate::draw::font::LINE;
use crate::draw::geometry::{Bounds, Disc, ORIGIN, point, size};
use crate::draw::ring::{Caption, LEAST_WIDTH, Ring, Space};
use crate::draw::svg::Size;
use crate::machine::Machine;
use std::ops::RangeInclusive;

/// Between the picture and the edge of the drawing.
const MARGIN: i32 = 2;
/// Between the seats and the key's lane, and between the lane and the tracks.
const LANE_GAP: i32 = 6;
const ORBIT_STEP: usize = 4;
/// A shelf goes beside the ring only in a room of this width.
const WIDE_ROOM: i32 = 500;

/// A way to share the room between the ring and its captions.
struct Fit {
    caption_width: i32,
    orbits: RangeInclusive<i32>,
    is_narrow: bool,
}

/// In order of preference. The ring shrinks only so far for the sake of longer wordings.
const FITS: [Fit; 3] = [
    Fit {
        caption_width: 120,
        orbits: 140..=196,
        is_narrow: false,
    },
    Fit {
        caption_width: 104,
        orbits: 112..=156,
        is_narrow: false,
    },
    Fit {
        caption_width: 76,
        orbits: 88..=128,
        is_narrow: true,
    },
];

/// For when the picture must be taller than the room. It suits any number of seats at the least width.
const LAST_RESORT: Fit = Fit {
    caption_width: 76,
    orbits: 80..=104,
    is_narrow: true,
};

pub struct Layout<'a> {
    pub bounds: Bounds,
    pub ring: Ring,
    /// The radius of the circle on which the key goes from seat to seat. No text lies on it.
    pub lane: i32,
    /// From the outside in.
    pub tracks: Vec<Track<'a>>,
    pub middle: Middle,
    /// One for each seat.
    pub captions: Vec<Caption>,
    pub banner: Bounds,
    pub legend: Bounds,
    pub shelf: Shelf<'a>,
    /// Every value that is shown, wherever it is.
    pub slots: Vec<Slot>,
}

/// What there is to lay out, and where.
struct Contents<'a> {
    machine: &'a Machine,
    arrays: Vec<Indexed<'a>>,
    variables: Vec<Shown<'a>>,
    room: Size,
}

impl<'a> Layout<'a> {
    pub fn new(machine: &'a Machine, room: Size) -> Layout<'a> {
        let contents = Contents {
            machine,
            arrays: indexed::arrays(&machine.program),
            variables: machine.program.shown_variables().map(Shown::new).collect(),
            room: size(room.width.max(LEAST_WIDTH), room.height),
        };
        FITS.iter()
            .find_map(|fit| contents.largest(fit, room.height))
            .or_else(|| contents.largest(&LAST_RESORT, i32::MAX))
            .expect("the last resort suits any ring")
    }
}

impl<'a> Contents<'a> {
    fn largest(&self, fit: &Fit, height: i32) -> Option<Layout<'a>> {
        let sides: &[Side] = match self.room.width {
            ..WIDE_ROOM => &[Side::Below],
            // If the page has to scroll, it should be by as little as can be.
            _ if height > self.room.height => &[Side::Right],
            _ => &[Side::Below, Side::Right],
        };
        for orbit in fit.orbits.clone().rev().step_by(ORBIT_STEP) {
            let mut ring = Ring::new(self.machine.processes(), orbit);
            if fit.is_narrow {
                ring = ring.narrowed();
            }
            for &side in sides {
                let layout = self.attempt(ring, fit.caption_width, side, height);
                if layout.is_some() {
                    return layout;
                }
            }
        }
        None
    }

    fn attempt(
        &self,
        ring: Ring,
        caption_width: i32,
        side: Side,
        height: i32,
    ) -> Option<Layout<'a>> {
        let program = &self.machine.program;
        let room = size(self.room.width - 2 * MARGIN, self.room.height - 2 * MARGIN);
        let lane = ring.orbit - ring.seat_radius - LANE_GAP;
        let discs = self.discs(&ring, lane);
        let bare = Space::new(room.width, discs.clone()).extent;
        if bare.height() > height || bare.width() > room.width {
            return None;
        }

        let tracks = tracks::lay_out(&self.arrays, lane - LANE_GAP);
        let mut slots = tracks::slots(&tracks, &ring);
        let mut rest = self.variables.clone();
        rest.retain(|shown| !tracks.iter().any(|track| track.holds(shown.variable)));
        let middle = Middle::new(program, &ring, tracks::hollow(&tracks, lane), &mut rest);
        let mut shelf = Shelf::new(self.machine, &rest, side, room);
        let width = shelf.width_left(room.width);
        if shelf.extent_with(bare).height() > height {
            return None;
        }

        let mut space = Space::new(width, discs);
        let lines = if ring.seats <= 2 { 3 } else { 2 };
        let mut captions = Vec::new();
        for number in 0..ring.seats {
            let owner = processes::reach(&ring, number);
            captions.push(space.caption(owner, size(caption_width, lines * LINE))?);
        }
        let half = (width / 2).min(ring.orbit + key::BANNER.width);
        let mut banner = Bounds::default();
        if key::is_shown(program) {
            banner = space.corner(-half, key::BANNER);
        }
        let mut legend = Bounds::default();
        if !tracks.is_empty() {
            let size = tracks::legend_size(&tracks);
            legend = space.corner(half - size.width, size);
        }

        let used = Bounds::new(
            point(-width / 2, space.extent.top),
            size(width, space.extent.height()),
        );
        let bounds = shelf.extent_with(used).grown(MARGIN);
        if bounds.height() > height {
            return None;
        }
        shelf.move_next_to(used);
        slots.extend(&middle.slots);
        slots.extend(&shelf.slots);
        Some(Layout {
            bounds,
            ring,
            lane,
            tracks,
            middle,
            captions,
            banner,
            legend,
            shelf,
            slots,
        })
    }

    /// What captions must keep off.
    fn discs(&self, ring: &Ring, lane: i32) -> Vec<Disc> {
        let mut discs = Vec::new();
        for number in 0..ring.seats {
            discs.push(processes::reach(ring, number));
        }
        if key::is_shown(&self.machine.program) {
            discs.push(Disc::new(ORIGIN, lane + key::ARROW_REACH));
            for number in 0..ring.seats {
                discs.push(Disc::new(key::dock(ring, lane, number), key::RADIUS));
            }
        } else {
            discs.push(Disc::new(ORIGIN, lane - LANE_GAP / 2));
        }
        discs
    }
}
