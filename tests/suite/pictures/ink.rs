//! Where a drawing puts ink, worked out without the library's help, and what is wrong with that.

use lockstep::draw::svg::{Drawing, Point, Shape};
use std::f32::consts::TAU;

/// The widths of DejaVu Sans from the space to the tilde, in hundredths of its size, rounded up.
const PLAIN: [u8; 95] = [
    32, 41, 46, 84, 64, 96, 78, 28, 40, 40, 50, 84, 32, 37, 32, 34, 64, 64, 64, 64, 64, 64, 64, 64,
    64, 64, 34, 34, 84, 84, 84, 54, 100, 69, 69, 70, 78, 64, 58, 78, 76, 30, 30, 66, 56, 87, 75,
    79, 61, 79, 70, 64, 62, 74, 69, 99, 69, 62, 69, 40, 34, 40, 84, 50, 50, 62, 64, 55, 64, 62, 36,
    64, 64, 28, 28, 58, 28, 98, 64, 62, 64, 64, 42, 53, 40, 64, 60, 82, 60, 60, 53, 64, 34, 64, 84,
];
const BOLD: [u8; 95] = [
    35, 46, 53, 84, 70, 101, 88, 31, 46, 46, 53, 84, 38, 42, 38, 37, 70, 70, 70, 70, 70, 70, 70,
    70, 70, 70, 40, 40, 84, 84, 84, 59, 100, 78, 77, 74, 84, 69, 69, 83, 84, 38, 38, 78, 64, 100,
    84, 86, 74, 86, 78, 73, 69, 82, 78, 111, 78, 73, 73, 46, 37, 46, 84, 50, 50, 68, 72, 60, 72,
    68, 44, 72, 72, 35, 35, 67, 35, 105, 72, 69, 72, 72, 50, 60, 48, 72, 66, 93, 65, 66, 59, 72,
    37, 72, 84,
];
/// A line's height, as a share of the font's size.
const LINE: f32 = 1.16;
/// From the top of a capital to the bottom of a descender, likewise.
const GLYPHS: f32 = 0.95;

#[derive(Clone, Copy, Debug)]
struct Spot {
    x: f32,
    y: f32,
}

impl Spot {
    fn new(point: Point, origin: Spot) -> Spot {
        Spot {
            x: origin.x + point.x as f32,
            y: origin.y + point.y as f32,
        }
    }

    fn distance(self, other: Spot) -> f32 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    fn mix(self, other: Spot, share: f32) -> Spot {
        Spot {
            x: self.x + (other.x - self.x) * share,
            y: self.y + (other.y - self.y) * share,
        }
    }
}

pub struct Word {
    pub text: String,
    /// Its own classes, and those of the groups round it.
    pub classes: String,
    centre: Spot,
    half_width: f32,
    size: f32,
}

impl Word {
    /// From the nearest of its glyphs.
    fn distance(&self, spot: Spot) -> f32 {
        let across = (spot.x - self.centre.x).abs() - self.half_width;
        let down = (spot.y - self.centre.y).abs() - self.size * GLYPHS / 2.0;
        across.max(0.0).hypot(down.max(0.0))
    }

    fn overlaps(&self, other: &Word) -> bool {
        (self.centre.x - other.centre.x).abs() < self.half_width + other.half_width
            && (self.centre.y - other.centre.y).abs() < (self.size + other.size) * LINE / 2.0
    }

    fn corners(&self) -> [Spot; 4] {
        [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(across, down)| Spot {
            x: self.centre.x + across * self.half_width,
            y: self.centre.y + down * self.size * GLYPHS / 2.0,
        })
    }
}

/// A circle or a rectangle: all that is within `radius` of a box.
struct Patch {
    classes: String,
    near: Spot,
    far: Spot,
    radius: f32,
    /// How many words were drawn before it.
    words_under: usize,
}

impl Patch {
    fn core_nearest(&self, spot: Spot) -> Spot {
        Spot {
            x: spot.x.min(self.far.x).max(self.near.x),
            y: spot.y.min(self.far.y).max(self.near.y),
        }
    }

    fn touches(&self, word: &Word) -> bool {
        word.distance(self.core_nearest(word.centre)) < self.radius.max(0.1)
    }

    /// The corners of a word's box have no ink, so they may stand out a little.
    fn holds(&self, word: &Word) -> bool {
        let is_inside =
            |corner: &Spot| corner.distance(self.core_nearest(*corner)) <= self.radius + 1.5;
        word.corners().iter().all(is_inside)
    }
}

struct Stroke {
    classes: String,
    spots: Vec<Spot>,
}

#[derive(Default)]
pub struct Ink {
    pub words: Vec<Word>,
    patches: Vec<Patch>,
    strokes: Vec<Stroke>,
}

pub fn has(classes: &str, name: &str) -> bool {
    classes.split(' ').any(|class| class == name)
}

impl Ink {
    pub fn of(drawing: &Drawing) -> Ink {
        let mut ink = Ink::default();
        ink.add(&drawing.shapes, Spot { x: 0.0, y: 0.0 }, "");
        ink
    }

    fn add(&mut self, shapes: &[Shape], origin: Spot, outer: &str) {
        for shape in shapes {
            match shape {
                // It shows only while it moves.
                Shape::Group(group) if group.class == "traveller" => {}
                Shape::Group(group) => {
                    let origin = Spot::new(group.offset.unwrap_or_default(), origin);
                    self.add(&group.shapes, origin, &format!("{outer} {}", group.class));
                }
                Shape::Label { text, .. } if text.is_empty() => {}
                Shape::Label { class, at, text } => {
                    let classes = format!("{outer} {class}");
                    self.words.push(word(classes, Spot::new(*at, origin), text));
                }
                Shape::Circle { class, .. } if class == "halo" => {}
                Shape::Circle {
                    class,
                    centre,
                    radius,
                } => self.patches.push(Patch {
                    classes: format!("{outer} {class}"),
                    near: Spot::new(*centre, origin),
                    far: Spot::new(*centre, origin),
                    radius: *radius as f32,
                    words_under: self.words.len(),
                }),
                Shape::Rect {
                    class,
                    corner,
                    size,
                    rounding,
                } => {
                    let inset =
                        |x: i32, y: i32| Spot::new(Point { x, y }, Spot::new(*corner, origin));
                    self.patches.push(Patch {
                        classes: format!("{outer} {class}"),
                        near: inset(*rounding, *rounding),
                        far: inset(size.width - rounding, size.height - rounding),
                        radius: *rounding as f32,
                        words_under: self.words.len(),
                    });
                }
                Shape::Line { class, from, to } => self.strokes.push(Stroke {
                    classes: format!("{outer} {class}"),
                    spots: bezier(&[Spot::new(*from, origin), Spot::new(*to, origin)]),
                }),
                // These keep to a disc or a row of their own.
                Shape::Path { class, .. }
                    if has(outer, "key")
                        || has(outer, "mark")
                        || class == "passed"
                        || class == "switch" => {}
                Shape::Path { class, data } => self.strokes.push(Stroke {
                    classes: format!("{outer} {class}"),
                    spots: follow(data, origin),
                }),
            }
        }
    }
}

/// The first thing that makes a word hard to read.
pub fn flaw(drawing: &Drawing) -> Option<String> {
    let ink = Ink::of(drawing);
    let is_outside = |spot: &Spot| {
        spot.x < 0.0
            || spot.y < 0.0
            || spot.x > drawing.size.width as f32
            || spot.y > drawing.size.height as f32
    };
    for (number, word) in ink.words.iter().enumerate() {
        let text = &word.text;
        if word.corners().iter().any(is_outside) {
            return Some(format!("`{text}` leaves the drawing"));
        }
        if let Some(other) = ink.words[..number]
            .iter()
            .find(|other| other.overlaps(word))
        {
            return Some(format!("`{text}` overlaps `{}`", other.text));
        }
        // A chart's lines lie under the discs that carry its letters.
        if drawing.class == "chart" {
            continue;
        }
        for patch in ink.patches.iter().filter(|patch| patch.touches(word)) {
            let has = |name| has(&patch.classes, name);
            let is_hollow = has("touched") || has("halo");
            if number < patch.words_under && !is_hollow {
                return Some(format!("`{text}` is under `{}`", patch.classes));
            }
            if !patch.holds(word) && !["track", "orbit", "loop"].into_iter().any(has) {
                return Some(format!("the edge of `{}` crosses `{text}`", patch.classes));
            }
        }
        for stroke in &ink.strokes {
            let is_fine = has(&stroke.classes, "head") || has(&stroke.classes, "spoke");
            let half_width = if is_fine { 0.5 } else { 2.0 };
            if stroke
                .spots
                .iter()
                .any(|spot| word.distance(*spot) < half_width)
            {
                return Some(format!("`{}` crosses `{text}`", stroke.classes));
            }
        }
    }
    let stray = ink
        .strokes
        .iter()
        .find(|stroke| stroke.spots.iter().any(is_outside))?;
    Some(format!("`{}` leaves the drawing", stray.classes))
}

fn word(classes: String, at: Spot, text: &str) -> Word {
    let size = if has(&classes, "large") { 16.0 } else { 12.0 };
    let widths = if has(&classes, "strong") {
        &BOLD
    } else {
        &PLAIN
    };
    let advance = |character: char| match character {
        ' '..='~' => f32::from(widths[character as usize - 32]),
        '←' | '→' => 84.0,
        _ => 100.0,
    };
    let half_width = text.chars().map(advance).sum::<f32>() * size / 200.0;
    let mut centre = at;
    if has(&classes, "start") {
        centre.x += half_width;
    } else if has(&classes, "end") {
        centre.x -= half_width;
    }
    Word {
        text: text.into(),
        classes,
        centre,
        half_width,
        size,
    }
}

/// Spots along a path of absolute moves, lines, cubic curves and short clockwise arcs.
fn follow(data: &str, origin: Spot) -> Vec<Spot> {
    let mut spots = Vec::new();
    let mut start = origin;
    let mut pen = origin;
    let commands = data.matches(char::is_alphabetic);
    for (command, operands) in commands.zip(data.split(char::is_alphabetic).skip(1)) {
        let numbers: Vec<i32> = operands
            .split_whitespace()
            .map(|number| number.parse().unwrap())
            .collect();
        let spot = |at: usize| {
            Spot::new(
                Point {
                    x: numbers[at],
                    y: numbers[at + 1],
                },
                origin,
            )
        };
        let end = if command == "z" {
            start
        } else {
            spot(numbers.len() - 2)
        };
        match command {
            "M" => start = end,
            "L" | "z" => spots.extend(bezier(&[pen, end])),
            "C" => spots.extend(bezier(&[pen, spot(0), spot(2), end])),
            "A" => spots.extend(arc(pen, end, numbers[0] as f32)),
            _ => panic!("unknown command in {data}"),
        }
        pen = end;
    }
    spots
}

fn bezier(points: &[Spot]) -> Vec<Spot> {
    fn at(points: &[Spot], share: f32) -> Spot {
        match points {
            [only] => *only,
            _ => at(&points[..points.len() - 1], share).mix(at(&points[1..], share), share),
        }
    }
    let length: f32 = points
        .windows(2)
        .map(|pair| pair[0].distance(pair[1]))
        .sum();
    let count = (length / 3.0) as usize + 1;
    (0..=count)
        .map(|step| at(points, step as f32 / count as f32))
        .collect()
}

fn arc(from: Spot, to: Spot, radius: f32) -> Vec<Spot> {
    let chord = from.distance(to).max(0.01);
    let rise = (radius * radius - chord * chord / 4.0).max(0.0).sqrt() / chord;
    let middle = from.mix(to, 0.5);
    let centre = Spot {
        x: middle.x - (to.y - from.y) * rise,
        y: middle.y + (to.x - from.x) * rise,
    };
    let angle = |spot: Spot| (spot.y - centre.y).atan2(spot.x - centre.x);
    let sweep = (angle(to) - angle(from)).rem_euclid(TAU);
    let count = (sweep * radius / 3.0) as usize + 1;
    let at = |step: usize| {
        let (sine, cosine) = (angle(from) + sweep * step as f32 / count as f32).sin_cos();
        Spot {
            x: centre.x + radius * cosine,
            y: centre.y + radius * sine,
        }
    };
    (0..=count).map(at).collect()
}
