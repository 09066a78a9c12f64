//! Points, boxes, and boxes set in lines like words.

use super::svg::{Class, Point, Shape, Size};
use std::fmt;
use std::ops::{Add, Sub};

pub const ORIGIN: Point = point(0, 0);

pub const fn point(x: i32, y: i32) -> Point {
    Point { x, y }
}

pub const fn size(width: i32, height: i32) -> Size {
    Size { width, height }
}

impl Point {
    pub(super) fn distance(self, other: Point) -> i32 {
        let Point { x, y } = other - self;
        ((x * x + y * y) as f32).sqrt() as i32
    }

    /// The point that is `distance` away in the direction of `goal`.
    pub(super) fn towards(self, goal: Point, distance: i32) -> Point {
        let share = distance as f32 / self.distance(goal).max(1) as f32;
        self + (goal - self).times(share)
    }

    pub(super) fn times(self, factor: f32) -> Point {
        let scale = |length: i32| (length as f32 * factor).round() as i32;
        point(scale(self.x), scale(self.y))
    }

    /// A quarter turn anticlockwise, as seen on the screen.
    pub(super) fn turned(self) -> Point {
        point(self.y, -self.x)
    }
}

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

/// As in the data of a path.
impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", self.x, self.y)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Bounds {
    pub fn new(corner: Point, size: Size) -> Bounds {
        Bounds {
            left: corner.x,
            top: corner.y,
            right: corner.x + size.width,
            bottom: corner.y + size.height,
        }
    }

    pub fn around(centre: Point, size: Size) -> Bounds {
        Bounds::new(centre - point(size.width / 2, size.height / 2), size)
    }

    pub fn width(self) -> i32 {
        self.right - self.left
    }

    pub fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub fn corner(self) -> Point {
        point(self.left, self.top)
    }

    pub fn size(self) -> Size {
        size(self.width(), self.height())
    }

    pub fn centre(self) -> Point {
        self.corner() + point(self.width() / 2, self.height() / 2)
    }

    /// Where a label with the class `start` goes.
    pub fn start(self) -> Point {
        point(self.left, self.centre().y)
    }

    pub fn moved(self, by: Point) -> Bounds {
        Bounds::new(self.corner() + by, self.size())
    }

    pub fn grown(self, margin: i32) -> Bounds {
        Bounds {
            left: self.left - margin,
            top: self.top - margin,
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }

    pub fn union(self, other: Bounds) -> Bounds {
        Bounds {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub fn overlaps(self, other: Bounds) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn contains(self, point: Point) -> bool {
        self.nearest(point) == point
    }

    pub fn nearest(self, to: Point) -> Point {
        point(
            to.x.min(self.right).max(self.left),
            to.y.min(self.bottom).max(self.top),
        )
    }

    /// Where the outline of [`Bounds::capsule`] is nearest to `goal`.
    pub fn edge_towards(self, goal: Point) -> Point {
        let radius = self.height() / 2;
        self.grown(-radius).nearest(goal).towards(goal, radius)
    }

    pub fn rect(self, class: impl Into<Class>, rounding: i32) -> Shape {
        Shape::Rect {
            class: class.into(),
            corner: self.corner(),
            size: self.size(),
            rounding,
        }
    }

    /// A rectangle with round ends.
    pub fn capsule(self, class: impl Into<Class>) -> Shape {
        self.rect(class, self.height() / 2)
    }
}

#[derive(Clone, Copy)]
pub struct Disc {
    pub centre: Point,
    pub radius: i32,
}

impl Disc {
    pub fn new(centre: Point, radius: i32) -> Disc {
        Disc { centre, radius }
    }

    pub fn bounds(self) -> Bounds {
        Bounds::new(self.centre, Size::default()).grown(self.radius)
    }

    pub fn overlaps(self, bounds: Bounds) -> bool {
        let Point { x, y } = bounds.nearest(self.centre) - self.centre;
        x * x + y * y < self.radius * self.radius
    }

    /// The width of the widest box that fits inside between two heights, counted from the centre.
    pub fn chord(self, top: i32, bottom: i32) -> i32 {
        let furthest = top.abs().max(bottom.abs());
        let half_squared = self.radius * self.radius - furthest * furthest;
        2 * half_squared.max(0).isqrt()
    }
}

/// Sets boxes of one height from left to right, and starts a new line when one is full.
#[derive(Clone, Copy)]
pub struct Flow {
    area: Bounds,
    height: i32,
    next: Point,
}

impl Flow {
    pub const GAP: i32 = 4;

    pub fn new(area: Bounds, height: i32) -> Flow {
        Flow {
            area,
            height,
            next: area.corner(),
        }
    }

    /// `None` if the area is full.
    pub fn place(&mut self, width: i32) -> Option<Bounds> {
        if self.next.x + width > self.area.right {
            self.new_line();
        }
        let bounds = Bounds::new(self.next, size(width, self.height));
        self.next.x = bounds.right + Flow::GAP;
        (bounds.right <= self.area.right && bounds.bottom <= self.area.bottom).then_some(bounds)
    }

    pub fn new_line(&mut self) {
        if self.next.x > self.area.left {
            self.next = point(self.area.left, self.next.y + self.height + Flow::GAP);
        }
    }

    /// The width of the widest box that there is still room for.
    pub fn widest(&self) -> i32 {
        let has_another_line = self.next.y + 2 * self.height + Flow::GAP <= self.area.bottom;
        if has_another_line {
            self.area.width()
        } else {
            self.area.right - self.next.x
        }
    }
}
