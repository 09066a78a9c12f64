use super::*;
use crate::support::{machine, report};

const EXCLUSION: [Property; 1] = [Property::MutualExclusion];

#[test]
fn the_textbook_locks_need_the_known_numbers_of_barriers() {
    let cases = [
        ("peterson", "tso", 1),
        ("peterson", "weak", 2),
        ("dekker", "tso", 2),
        ("dekker", "weak", 2),
    ];
    for (name, memory, barriers) in cases {
        let advice = advise_for(&subject(name, &format!("--memory {memory}")), &EXCLUSION);
        let repair = first(&advice);
        assert_eq!(
            (repair.edits, repair.barriers),
            (barriers, barriers),
            "{name} {memory}"
        );
        assert_eq!(repair.code.matches("memory_barrier();").count(), barriers);
    }
}

#[test]
fn two_bodies_need_four_barriers_and_no_three_will_do() {
    let body = |own: &str, other: &str, turn: u8| {
        format!(
            "process {own}_side {{\nwhile (true) {{\n{own} = true;\nturn = {turn};\nwhile ({other} && turn == {turn});\ncritical_section();\n{own} = false;\nremainder_section();\n}}\n}}\n"
        )
    };
    let text = format!(
        "shared bool a, b; shared int turn;\n{}{}",
        body("a", "b", 1),
        body("b", "a", 0)
    );
    let advice = advise_for(&subject(&text, "--memory weak"), &EXCLUSION);
    assert_eq!(first(&advice).edits, 4);

    let lines: Vec<&str> = text.lines().collect();
    let is_place = |at: &usize| *at > 0 && lines[*at].ends_with(';');
    let places: Vec<usize> = (0..lines.len()).filter(is_place).collect();
    for set in (0..1u32 << places.len()).filter(|set| set.count_ones() == 3) {
        let mut fenced = lines.clone();
        for (bit, place) in places.iter().enumerate().rev() {
            if set >> bit & 1 == 1 {
                fenced.insert(*place, "memory_barrier();");
            }
        }
        let machine = machine(&fenced.join("\n"), "--memory weak");
        let limits = Limits {
            states: 5_000,
            ..Limits::default()
        };
        let report = check::check(&machine, None, limits, &mut |_| {});
        assert_eq!(verdict(&report, Property::MutualExclusion), Verdict::Fails);
    }
}

#[test]
fn a_lock_that_fails_on_any_memory_gets_edits_and_then_barriers() {
    let broken = with("peterson", "turn = j;", "turn = i;");
    assert!(report(&machine(&broken, "")).fails());
    let advice = advise(&broken, "--memory tso");
    assert_eq!((first(&advice).edits, first(&advice).barriers), (2, 1));
    assert!(advice.summary.starts_with("1 edit and 1 barrier"));
    assert!(advice.notes[0].contains("fails with sequential memory too"));
}
