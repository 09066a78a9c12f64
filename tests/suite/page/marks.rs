use crate::support::*;
use lockstep::draw::lines::{self, Role};
use lockstep::lang::Notation;

/// The marked stretches of the text after a schedule, each with its roles.
fn marked(name: &str, options: &str, schedule: &str) -> Vec<(String, Vec<Role>)> {
    let run = trace(name, options, schedule);
    let marks = lines::marks(&run, run.steps.len(), run.last());
    let mut found = Vec::new();
    for line in lines::lines(&run.source, Notation::Listing, None, &[]) {
        let mut whole = String::new();
        for stretch in line.stretches(&line.own_marks(&marks)) {
            let text: String = stretch.runs.iter().map(|run| run.text).collect();
            whole += &text;
            if !stretch.roles.is_empty() {
                found.push((text, stretch.roles));
            }
        }
        assert_eq!(whole, line.text);
    }
    found
}

#[test]
fn at_a_handoff_the_write_is_marked_as_run_and_the_remainder_as_next() {
    assert_eq!(
        marked("bounded-waiting", "-n 4", "0,0,0,0,0,0,2,2,2,2,0,0,0,0"),
        [
            ("waiting[i]".into(), vec![Role::Pending(2)]),
            ("waiting[j] = false".into(), vec![Role::Ran(0)]),
            ("remainder_section();".into(), vec![Role::Next(0)]),
        ]
    );
}

#[test]
fn a_read_and_the_write_after_it_can_share_their_text() {
    assert_eq!(
        marked("counter-race", "", "0")[..2],
        [
            ("counter".into(), vec![Role::Ran(0), Role::Next(0)]),
            ("++".into(), vec![Role::Next(0)]),
        ]
    );
}
