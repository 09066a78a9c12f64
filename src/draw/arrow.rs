//! Curves that go round what is in their way, and arrowheads.

use super::font::{Font, LINE};
use super::geometry::{Bounds, ORIGIN, point, size};
use super::svg::{Point, Shape, path};

/// How far each of a curve's two handles may stand off the straight line, as a share of its length.
/// The straightest come first.
const BENDS: [f32; 9] = [0.0, 0.2, -0.2, 0.4, -0.4, 0.65, -0.65, 0.95, -0.95];
/// The same in pixels. A wider detour is harder to read than no arrow.
const WIDEST_DETOUR: f32 = 130.0;
/// Pixels between the points at which a curve is tested, at most.
const STRIDE: i32 = 3;

/// A cubic Bézier curve.
#[derive(Clone, Copy)]
pub struct Curve {
    pub from: Point,
    pub handles: [Point; 2],
    pub to: Point,
}

impl Curve {
    /// The straightest curve from the edge of one capsule to that of another that touches no obstacle.
    pub fn avoiding(from: Bounds, to: Bounds, obstacles: &[Bounds]) -> Option<Curve> {
        let length = from.centre().distance(to.centre()) as f32;
        for (rank, &sharper) in BENDS.iter().enumerate() {
            if sharper.abs() * length > WIDEST_DETOUR {
                break;
            }
            // Both handles stand on one side, since an S is hard to follow.
            let gentler = BENDS[..=rank].iter().filter(|bend| **bend * sharper >= 0.0);
            for &gentler in gentler.rev() {
                for bends in [[gentler, sharper], [sharper, gentler]] {
                    let curve = Curve::between(from, to, bends);
                    if curve.misses(obstacles) {
                        return Some(curve);
                    }
                }
            }
        }
        None
    }

    /// From the edge of one capsule to that of another. A positive bend is to the traveller's left.
    pub fn between(from: Bounds, to: Bounds, bends: [f32; 2]) -> Curve {
        let start = from.edge_towards(to.centre());
        let end = to.edge_towards(from.centre());
        let along = end - start;
        let handles = [
            start + along.times(0.25) + along.turned().times(bends[0]),
            start + along.times(0.75) + along.turned().times(bends[1]),
        ];
        Curve {
            from: from.edge_towards(handles[0]),
            handles,
            to: to.edge_towards(handles[1]),
        }
    }

    pub fn data(&self) -> String {
        let [first, second] = self.handles;
        format!("M{}C{first} {second} {}", self.from, self.to)
    }

    /// The last point of the curve that is `distance` from its end.
    pub fn before_end(&self, distance: i32) -> Point {
        let count = STRIDE * self.samples();
        let mut backwards = (0..=count).rev().map(|sample| self.at(sample, count));
        let found = backwards.find(|point| point.distance(self.to) >= distance);
        found.unwrap_or(self.from)
    }

    fn misses(&self, obstacles: &[Bounds]) -> bool {
        let count = self.samples();
        (0..=count).all(|sample| {
            let point = self.at(sample, count);
            !obstacles.iter().any(|obstacle| obstacle.contains(point))
        })
    }

    fn samples(&self) -> i32 {
        let [first, second] = self.handles;
        let length = self.from.distance(first) + first.distance(second) + second.distance(self.to);
        length / STRIDE + 1
    }

    fn at(&self, sample: i32, count: i32) -> Point {
        let done = sample as f32 / count as f32;
        let left = 1.0 - done;
        let blend = |coordinate: fn(Point) -> i32| {
            let sum = left * left * left * coordinate(self.from) as f32
                + 3.0 * left * left * done * coordinate(self.handles[0]) as f32
                + 3.0 * left * done * done * coordinate(self.handles[1]) as f32
                + done * done * done * coordinate(self.to) as f32;
            sum.round() as i32
        };
        point(blend(|point| point.x), blend(|point| point.y))
    }
}

/// A triangle that is as wide as it is long.
pub fn head(base: Point, tip: Point) -> Shape {
    let wing = (tip - base).turned().times(0.5);
    path("head", format!("M{tip}L{}L{}z", base + wing, base - wing))
}

/// The boxes of all the labels among the shapes.
pub fn words(shapes: &[Shape]) -> Vec<Bounds> {
    let mut found = Vec::new();
    for shape in shapes {
        match shape {
            Shape::Group(group) => {
                let offset = group.offset.unwrap_or(ORIGIN);
                for word in words(&group.shapes) {
                    found.push(word.moved(offset));
                }
            }
            Shape::Label { class, at, text } if !text.is_empty() => {
                found.push(word(class, *at, text));
            }
            _ => {}
        }
    }
    found
}

fn word(class: &str, at: Point, text: &str) -> Bounds {
    let has = |name: &str| class.split(' ').any(|part| part == name);
    let font = if has("strong") {
        Font::Strong
    } else {
        Font::Plain
    };
    let width = font.width(text);
    let centred = Bounds::around(at, size(width, LINE));
    if has("start") {
        centred.moved(point(width / 2, 0))
    } else if has("end") {
        centred.moved(point(-width / 2, 0))
    } else {
        centred
    }
}
