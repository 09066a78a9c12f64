//! Who passed the lock to whom on real threads: an arrow from each thread to each that entered next,
//! as thick as it was frequent, and a loop for a thread that took the lock again itself.

use super::arrow::{self, Curve};
use super::font::{Font, LINE};
use super::geometry::{Bounds, Disc, ORIGIN, point, size};
use super::ring::{Caption, LEAST_WIDTH, Remark, Ring, Space, named_disc};
use super::svg::{Drawing, Group, Shape, Size, circle, group, label, path};

const CAPTION: Size = size(76, 2 * LINE);
const LARGEST_ORBIT: i32 = 150;
/// Eight seats and their loops still stand apart at this orbit.
const LEAST_ORBIT: i32 = 54;
/// How far a loop reaches beyond its seat.
const LOOP: i32 = 26;
/// The classes `weight-1` to `weight-6` give the thicknesses.
const WEIGHTS: u64 = 6;
/// A smaller percentage of all passes gets an arrow, but no words.
const WORTH_NAMING: u64 = 2;
const MARGIN: i32 = 2;
const HEADLINE: i32 = LINE + 8;

#[derive(Clone, Copy)]
struct Pass {
    from: usize,
    to: usize,
    count: u64,
}

struct Layout {
    ring: Ring,
    captions: Vec<Caption>,
    extent: Bounds,
}

/// `passes[from][to]` is how often `to` was the next to enter after `from`.
pub fn passes(passes: &[Vec<u64>], room: Size) -> Drawing {
    let width = room.width.max(LEAST_WIDTH);
    let layout = Layout::new(passes.len(), size(width, room.height));
    let ring = &layout.ring;
    let all = lightest_first(passes);
    let total: u64 = all.iter().map(|pass| pass.count).sum();
    // Where the lock goes every way alike, no arrow is thick, or they would hide each other.
    let heaviest = all.last().map_or(0, |pass| pass.count);
    let thickest = heaviest.max(total / passes.len().max(1) as u64);

    let arrows = all.iter().map(|pass| arrow(ring, *pass, thickest));
    let mut shapes = vec![
        circle("orbit", ORIGIN, ring.orbit),
        group("", arrows.collect()),
    ];
    for (number, caption) in layout.captions.iter().enumerate() {
        let seat = Group {
            offset: Some(ring.seat(number).centre),
            ..Group::new(
                format!("thread p{number}"),
                named_disc(number, ring.seat_radius),
            )
        };
        shapes.push(seat.into());
        let own = all.iter().rev().filter(|pass| pass.from == number);
        let remarks = own.filter_map(|pass| remark(*pass, total));
        let remarks: Vec<Remark> = remarks.take(caption.lines()).collect();
        shapes.push(group(format!("caption p{number}"), caption.write(&remarks)));
    }
    let headline = headline(&all, passes.len(), total);
    let under = point(0, layout.extent.bottom + HEADLINE - LINE / 2);
    shapes.push(label("strong", under, &headline));

    let ring = Group {
        offset: Some(point(width / 2, MARGIN - layout.extent.top)),
        ..Group::new("", shapes)
    };
    Drawing {
        class: "passes",
        label: summary(&all, total, &headline),
        size: size(width, layout.height()),
        shapes: vec![ring.into()],
    }
}

impl Layout {
    /// The largest ring that fits, or else the smallest.
    fn new(threads: usize, room: Size) -> Layout {
        let mut smallest = None;
        for orbit in (LEAST_ORBIT..=LARGEST_ORBIT).rev().step_by(4) {
            let upright = Ring::new(threads, orbit);
            for ring in [upright, upright.narrowed()] {
                match Layout::attempt(ring, room.width) {
                    Some(layout) if layout.height() <= room.height => return layout,
                    Some(layout) => smallest = Some(layout),
                    None => {}
                }
            }
        }
        smallest.expect("the least orbit suits any ring")
    }

    fn attempt(ring: Ring, width: i32) -> Option<Layout> {
        // Each holds a seat and its loop.
        let reach = |number: usize| {
            let centre = ring.point(number as f32, ring.orbit + LOOP / 2);
            Disc::new(centre, ring.seat_radius + LOOP / 2 + 3)
        };
        let seats: Vec<Disc> = (0..ring.seats).map(reach).collect();
        let mut discs = vec![Disc::new(ORIGIN, ring.orbit + 8)];
        discs.extend(&seats);
        let mut space = Space::new(width - 2 * MARGIN, discs);
        let captions = space.captions(&seats, CAPTION)?;
        Some(Layout {
            ring,
            captions,
            extent: space.extent,
        })
    }

    fn height(&self) -> i32 {
        self.extent.height() + HEADLINE + 2 * MARGIN
    }
}

/// The order in which they are drawn, so that the heavy ones lie on top.
fn lightest_first(passes: &[Vec<u64>]) -> Vec<Pass> {
    let mut all: Vec<Pass> = Vec::new();
    for (from, counts) in passes.iter().enumerate() {
        for (to, &count) in counts.iter().enumerate().take(passes.len()) {
            if count > 0 {
                let place = all.partition_point(|other| other.count < count);
                all.insert(place, Pass { from, to, count });
            }
        }
    }
    all
}

/// `thickest` is the count that would get the thickest arrow.
fn arrow(ring: &Ring, pass: Pass, thickest: u64) -> Shape {
    let weight = 1 + (percent(pass.count, thickest) * (WEIGHTS - 1) + 50) / 100;
    let head = 6 + 3 * weight as i32 / 2;
    let whole = if pass.from == pass.to {
        own_loop(ring, pass.from)
    } else {
        chord(ring, pass)
    };
    // A thick shaft would blunt the head, so it stops at its base.
    let base = whole.to.towards(whole.handles[1], head);
    let shaft = Curve { to: base, ..whole };
    let class = format!("pass weight-{weight} p{}", pass.from);
    group(
        class,
        vec![path("shaft", shaft.data()), arrow::head(base, whole.to)],
    )
}

/// It bows to its left, so the arrows there and back lie apart, and those to the next seat follow the ring.
fn chord(ring: &Ring, pass: Pass) -> Curve {
    let seat = |number: usize| ring.seat(number).bounds().grown(2);
    let is_to_next = pass.to == (pass.from + 1) % ring.seats;
    let bend = if is_to_next {
        1.2 / ring.seats as f32
    } else {
        0.12
    };
    Curve::between(seat(pass.from), seat(pass.to), [bend; 2])
}

fn own_loop(ring: &Ring, number: usize) -> Curve {
    let Disc { centre, radius } = ring.seat(number);
    let outwards = ring.point(number as f32, radius + LOOP + 6);
    let across = ring.point(number as f32, radius + 10).turned();
    let handles = [centre + outwards + across, centre + outwards - across];
    Curve {
        from: centre.towards(handles[0], radius),
        handles,
        to: centre.towards(handles[1], radius + 1),
    }
}

fn remark(pass: Pass, total: u64) -> Option<Remark> {
    let share = percent(pass.count, total);
    let wordings = if pass.from == pass.to {
        [format!("{share}% again"), format!("{share}%")]
    } else {
        [format!("{share}% to P{}", pass.to), format!("{share}%")]
    };
    (share >= WORTH_NAMING).then(|| Remark {
        class: "share",
        text: Font::Plain.choose(&wordings, CAPTION.width),
    })
}

fn headline(all: &[Pass], threads: usize, total: u64) -> String {
    let going_on = |seats: usize| -> u64 {
        let chosen = all
            .iter()
            .filter(|pass| pass.to == (pass.from + seats) % threads);
        chosen.map(|pass| pass.count).sum()
    };
    let same = percent(going_on(0), total);
    let next = percent(going_on(1), total);
    let other = percent(total - going_on(0), total);
    match total {
        0 => String::new(),
        _ if same >= 50 => format!("{same}% went back to the same thread"),
        _ if next >= 50 && threads > 2 => format!("{next}% went to the next in the ring"),
        _ => format!("{other}% went to another thread"),
    }
}

fn summary(all: &[Pass], total: u64, headline: &str) -> String {
    const NAMED: usize = 4;
    if total == 0 {
        return "Who passed the lock to whom: nobody has yet.".into();
    }
    let mut heaviest = Vec::new();
    for &Pass { from, to, count } in all.iter().rev().take(NAMED) {
        let share = percent(count, total);
        heaviest.push(if from == to {
            format!("P{from} to itself, {share}%")
        } else {
            format!("P{from} to P{to}, {share}%")
        });
    }
    let heaviest = heaviest.join("; ");
    format!("Who passed the lock to whom: {headline}. Most often: {heaviest}.")
}

/// Rounded, but only the whole is 100.
fn percent(part: u64, whole: u64) -> u64 {
    let rounded = (100.0 * part as f64 / whole.max(1) as f64).round() as u64;
    if part < whole {
        rounded.min(99)
    } else {
        rounded
    }
}
