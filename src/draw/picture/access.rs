//! An arrow between a process and the value that it has just read or written. The value is ringed in
//! any case, so where no clean arrow can be drawn, there is none.

use super::{Scene, key, processes};
use crate::draw::arrow::{self, Curve};
use crate::draw::geometry::{Bounds, Disc, ORIGIN};
use crate::draw::svg::{Group, Route, Shape, circle, group, path};
use crate::machine::Action;
use crate::replay::Step;

const HEAD: i32 = 8;
/// Between an arrow and a word that it passes.
const CLEARANCE: i32 = 4;
/// Between an arrow and what it joins.
const GAP: i32 = 3;
/// Closer neighbours need no arrow.
const SHORTEST: i32 = 2 * HEAD;

/// `words` are what the arrow must go round.
pub fn draw(scene: &Scene, words: &[Bounds]) -> Shape {
    let Some(step) = scene.step else {
        return group("", Vec::new());
    };
    let Some(curve) = journey(scene, step, words) else {
        return group("", Vec::new());
    };
    let traveller = Group {
        offset: Some(curve.to),
        route: Some(Route {
            path: curve.data(),
            step: scene.at,
        }),
        ..Group::new("traveller", vec![circle("", ORIGIN, 5)])
    };
    let shapes = vec![
        path("shaft", curve.data()),
        arrow::head(curve.before_end(HEAD), curve.to),
        traveller.into(),
    ];
    group(
        format!("arrow access p{}", step.event.choice.actor()),
        shapes,
    )
}

/// The way that the step's value goes.
fn journey(scene: &Scene, step: &Step, words: &[Bounds]) -> Option<Curve> {
    let number = step.event.process()?;
    let cell = step.event.accesses().first()?.cell;
    let slots = &scene.layout.slots;
    let slot = slots.iter().find(|slot| slot.cell == cell)?.bounds;
    if is_shown_otherwise(scene, step) {
        return None;
    }
    let process = processes::position(scene, number).bounds().grown(GAP);
    let value = slot.grown(GAP);
    if process
        .edge_towards(value.centre())
        .distance(value.edge_towards(process.centre()))
        < SHORTEST
    {
        return None;
    }

    let mut obstacles: Vec<Bounds> = words.iter().map(|word| word.grown(CLEARANCE)).collect();
    obstacles.extend(slots.iter().map(|slot| slot.bounds));
    for other in 0..scene.layout.ring.seats {
        obstacles.push(processes::position(scene, other).bounds());
    }
    obstacles.retain(|other| !process.contains(other.centre()) && !value.contains(other.centre()));
    obstacles.extend(key::position(scene).map(|key| Disc::new(key, key::RADIUS).bounds()));
    let curve = match step.event.action {
        Action::Read(..) => Curve::avoiding(value, process, &obstacles)?,
        _ => Curve::avoiding(process, value, &obstacles)?,
    };
    // A curve keeps within its ends and its handles.
    let drawing = scene.layout.bounds.grown(-GAP);
    let stays_inside = curve.handles.iter().all(|handle| drawing.contains(*handle));
    stays_inside.then_some(curve)
}

/// Whether something else moves in this step, which one more arrow would only confuse.
fn is_shown_otherwise(scene: &Scene, step: &Step) -> bool {
    let is_scanning = match (&step.event.action, &scene.frame.scan) {
        (Action::Read(access, _), Some(scan)) => {
            step.event.process() == Some(scan.process) && scan.cells.last() == Some(&access.cell)
        }
        _ => false,
    };
    let is_buffered = matches!(step.event.action, Action::Write(_, true));
    is_scanning || is_buffered || step.lets_go() || step.event.entered != 0
}
