//! Seats round the origin, and a place outside each for a few lines of text.

use super::font::{Font, LINE};
use super::geometry::{Bounds, Disc, ORIGIN, point};
use super::svg::{Point, Shape, Size, circle, label};
use std::f32::consts::TAU;

/// No drawing is laid out for a narrower room.
pub const LEAST_WIDTH: i32 = 300;
/// A disc of this radius has room for a larger name.
const LARGE_DISC: i32 = 19;

#[derive(Clone, Copy)]
pub struct Ring {
    pub seats: usize,
    /// From the origin to the centre of a seat.
    pub orbit: i32,
    pub seat_radius: i32,
    /// The direction of the first seat, in turns clockwise from the top.
    first: f32,
}

impl Ring {
    /// The first seat is at the top, but two sit side by side.
    pub fn new(seats: usize, orbit: i32) -> Ring {
        Ring {
            seats,
            orbit,
            seat_radius: (orbit / 7).clamp(14, 24),
            first: if seats <= 2 { -0.25 } else { 0.0 },
        }
    }

    /// Turned, if need be, so that no seat is at the very side, where a narrow room leaves no space for text.
    pub fn narrowed(mut self) -> Ring {
        if self.seats.is_multiple_of(4) {
            self.first = -0.5 / self.seats as f32;
        }
        self
    }

    /// `place` counts seats: 1.5 is half way from the second to the third.
    pub fn point(&self, place: f32, radius: i32) -> Point {
        let turns = self.first + place / self.seats as f32;
        let (sine, cosine) = (turns * TAU).sin_cos();
        point(
            (sine * radius as f32).round() as i32,
            (-cosine * radius as f32).round() as i32,
        )
    }

    pub fn seat(&self, number: usize) -> Disc {
        Disc::new(self.point(number as f32, self.orbit), self.seat_radius)
    }

    /// The places that `length` pixels cover on the circle of this radius.
    pub fn places(&self, length: i32, radius: i32) -> f32 {
        length as f32 / (TAU * radius as f32) * self.seats as f32
    }

    /// The path clockwise from one place to another, which is less than a full turn on.
    pub fn arc(&self, from: f32, to: f32, radius: i32) -> String {
        // In two halves, since rounding the ends of a semicircle would move its centre.
        let start = self.point(from, radius);
        let middle = self.point((from + to) / 2.0, radius);
        let end = self.point(to, radius);
        let curve = format!("A{radius} {radius} 0 0 1 ");
        format!("M{start}{curve}{middle}{curve}{end}")
    }
}

/// A process as a disc round the origin, with its name.
pub fn named_disc(number: usize, radius: i32) -> Vec<Shape> {
    let class = if radius >= LARGE_DISC {
        "name strong large"
    } else {
        "name strong"
    };
    vec![
        circle("disc", ORIGIN, radius),
        label(class, ORIGIN, &format!("P{number}")),
    ]
}

/// What is taken of a strip that reaches equally far to each side of the origin.
pub struct Space {
    pub half_width: i32,
    discs: Vec<Disc>,
    boxes: Vec<Bounds>,
    /// The least box round all that is taken.
    pub extent: Bounds,
}

impl Space {
    pub fn new(width: i32, discs: Vec<Disc>) -> Space {
        let mut extent = Bounds::default();
        for disc in &discs {
            extent = extent.union(disc.bounds());
        }
        Space {
            half_width: width / 2,
            discs,
            boxes: Vec::new(),
            extent,
        }
    }

    /// Takes a place for each owner's caption, or fails. Those furthest to the side have the least
    /// choice, so they go first.
    pub fn captions(&mut self, owners: &[Disc], size: Size) -> Option<Vec<Caption>> {
        if !self.is_within(self.extent) {
            return None;
        }
        let mut captions = vec![None; owners.len()];
        while let Some(next) = (0..owners.len())
            .filter(|number| captions[*number].is_none())
            .max_by_key(|number| owners[*number].centre.x.abs())
        {
            let bounds = self.place_next_to(owners[next], size)?;
            self.take(bounds);
            captions[next] = Some(Caption {
                bounds,
                owner: owners[next].centre,
            });
        }
        Some(captions.into_iter().flatten().collect())
    }

    /// Beside the owner if it can be, or else over or under it, and always on its outer side.
    fn place_next_to(&self, owner: Disc, size: Size) -> Option<Bounds> {
        // A tall caption is far enough from its owner's centre as it is.
        let slides: &[i32] = if size.height > 2 * LINE {
            &[0, 6, 12, 15]
        } else {
            &[0, 6, 12, 18, 24]
        };
        let Disc { centre, radius } = owner;
        let outwards = point(
            if centre.x < 0 { -1 } else { 1 },
            if centre.y < 0 { -1 } else { 1 },
        );
        let free_place = |across: i32, down: i32| {
            let shift = point(outwards.x * across, outwards.y * down);
            Some(Bounds::around(centre + shift, size)).filter(|place| self.is_free(*place))
        };
        let half = size.width / 2;
        let to_edge = self.half_width - centre.x.abs() - half;
        let beside = |slide: i32| free_place(radius + 4 + half, slide);
        let over = |slide: i32| {
            let down = radius + 1 + size.height / 2 + slide;
            let shifts = [0, half - radius, half];
            shifts
                .into_iter()
                .find_map(|across| free_place(across.min(to_edge), down))
        };
        let place = slides.iter().copied().find_map(beside);
        place.or_else(|| slides.iter().copied().find_map(over))
    }

    /// Takes a corner on the side of `left`, or if both are in use, a place over the upper one.
    pub fn corner(&mut self, left: i32, size: Size) -> Bounds {
        let upper = Bounds::new(point(left, self.extent.top), size);
        let lower = Bounds::new(point(left, self.extent.bottom - size.height), size);
        let mut bounds = if !self.is_clear(upper) && self.is_clear(lower) {
            lower
        } else {
            upper
        };
        while !self.is_clear(bounds) {
            bounds = bounds.moved(point(0, -3));
        }
        self.take(bounds);
        bounds
    }

    fn is_free(&self, bounds: Bounds) -> bool {
        self.is_within(bounds) && self.is_clear(bounds)
    }

    fn is_within(&self, bounds: Bounds) -> bool {
        -self.half_width <= bounds.left && bounds.right <= self.half_width
    }

    fn is_clear(&self, bounds: Bounds) -> bool {
        !self.discs.iter().any(|disc| disc.overlaps(bounds))
            && !self.boxes.iter().any(|taken| taken.overlaps(bounds))
    }

    fn take(&mut self, bounds: Bounds) {
        // The margin keeps two captions from reading as one.
        self.boxes.push(bounds.grown(3));
        self.extent = self.extent.union(bounds);
    }
}

/// A place for text about a seat.
#[derive(Clone, Copy)]
pub struct Caption {
    pub bounds: Bounds,
    owner: Point,
}

/// A line of a caption, which must fit its width.
pub struct Remark {
    pub class: &'static str,
    pub text: String,
}

impl Caption {
    pub fn lines(&self) -> usize {
        (self.bounds.height() / LINE) as usize
    }

    /// The remarks, as near to the seat as the bounds allow.
    pub fn write(&self, remarks: &[Remark]) -> Vec<Shape> {
        let Bounds {
            left,
            top,
            right,
            bottom,
        } = self.bounds;
        let height = LINE * remarks.len() as i32;
        let widths = remarks.iter().map(|remark| Font::Plain.width(&remark.text));
        let half = widths.max().unwrap_or(0) / 2 + 1;
        let (anchor, x) = match self.owner.x {
            x if x - half < left => ("start", left),
            x if x + half > right => ("end", right),
            x => ("", x),
        };
        let mut y = (self.owner.y - height / 2).min(bottom - height).max(top) + LINE / 2;
        let mut shapes = Vec::new();
        for Remark { class, text } in remarks {
            shapes.push(label(format!("{class} {anchor}"), point(x, y), text));
            y += LINE;
        }
        shapes
    }
}
