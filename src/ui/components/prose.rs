//! Sentences in which backticks mark code, and each process has its colour.

use crate::limits;
use yew::prelude::*;

pub fn prose(text: &str) -> Html {
    let mut pieces = Vec::new();
    for (index, part) in text.split('`').enumerate() {
        if index % 2 == 1 {
            pieces.push(html! { <code>{part}</code> });
            continue;
        }
        let mut rest = part;
        while let Some((at, process)) = find_process(rest) {
            pieces.push(Html::from(&rest[..at]));
            pieces.push(process_name(process));
            rest = &rest[at + "P0".len()..];
        }
        pieces.push(Html::from(rest));
    }
    pieces.into_iter().collect()
}

pub fn paragraph(class: &'static str, text: &str) -> Html {
    html! { <p {class}>{prose(text)}</p> }
}

pub fn process_name(process: usize) -> Html {
    html! { <b class={colour(process)}>{format!("P{process}")}</b> }
}

/// The class that gives a process's colour.
pub fn colour(process: usize) -> &'static str {
    const CLASSES: [&str; limits::PROCESSES] = ["p0", "p1", "p2", "p3", "p4", "p5", "p6", "p7"];
    CLASSES[process % CLASSES.len()]
}

/// Where the first name of a process starts, and its number.
fn find_process(text: &str) -> Option<(usize, usize)> {
    let mut pairs = text.as_bytes().windows(2).enumerate();
    pairs.find_map(|(at, pair)| match pair {
        [b'P', digit @ b'0'..=b'7'] => Some((at, usize::from(digit - b'0'))),
        _ => None,
    })
}
