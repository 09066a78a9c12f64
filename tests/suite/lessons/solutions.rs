//! Solved challenges: in storage, in a file, and judged again.

use super::*;
use crate::cli::lockstep;
use lockstep::course::{self, ChallengeId, Regraded, Solutions, Solved};
use lockstep::lang::source;
use lockstep::machine::Settings;
use lockstep::marking::{self, Effort, Mark, Marked};
use lockstep::replay::link::Link;

const HEADING: &str = "Lockstep solved challenges, version 1\n";

fn sample() -> String {
    read("solutions/v1.txt")
}

fn parse(text: &str) -> Solutions {
    Solutions::read(text).unwrap().unwrap()
}

fn regrade(entries: &str) -> Vec<Regraded> {
    let mut replies = ask(Question::Regrade {
        lessons: built_in(),
        files: vec![parse(&format!("{HEADING}{entries}"))],
    });
    match replies.remove(0) {
        Reply::Regraded(results) => results,
        other => panic!("{other:?}"),
    }
}

fn mark(name: &str, bytes: &[u8]) -> Marked {
    let settings = Settings::default();
    Marked::new(name, bytes, settings, Effort::Quick, &source::parse)
}

#[test]
fn a_version_1_file_is_read_written_and_judged_right() {
    assert_eq!(parse(&sample()).write(), sample());
    let results = regrade(&sample());
    assert_eq!(results.len(), 5);
    for result in results {
        assert_eq!(result.judgement, Judgement::Right, "{}", result.id);
    }
}

#[test]
fn a_stored_solution_comes_back() {
    let stored = [
        "schedule:s1,0,w1",
        "answer:yes",
        "answer:no",
        "repair:a:\n b",
    ];
    for value in stored {
        assert_eq!(Solution::from_stored(value).unwrap().to_stored(), value);
    }
    assert_eq!(Solution::from_stored("1"), None);
    assert_eq!(Solution::from_stored("schedule:0,x"), None);
}

#[test]
fn no_code_is_taken_for_part_of_the_file() {
    let code = format!("{HEADING}challenge: a/b\n\n| x\n");
    let solved = vec![Solved {
        id: ChallengeId::new("mine", "1/2: a"),
        solution: Solution::Repair(code),
    }];
    let solutions = Solutions { solved };
    assert_eq!(parse(&solutions.write()), solutions);
}

#[test]
fn a_file_survives_an_editor() {
    let edited = format!("\u{feff}Name: Zoë\nHomework 2\n\n{}", sample())
        .replace("challenge:", "Challenge :")
        .replace("answer: no", "ANSWER: No")
        .replace('\n', "  \r\n");
    let utf16: Vec<u8> = edited.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let twice = format!("{}\u{feff}{}", sample(), sample());
    let mailed = sample().replace(' ', "\u{a0}");
    for bytes in [
        edited.as_bytes(),
        &utf16,
        twice.as_bytes(),
        mailed.as_bytes(),
    ] {
        let mark = mark("zoe.txt", bytes).row.mark;
        assert_eq!(mark, Mark::Solutions(parse(&sample())));
    }
}

#[test]
fn what_is_not_understood_is_named_with_its_line() {
    let slips = [
        ("chalenge: a/b", "line 2: `chalenge: a/b` is not understood"),
        ("challenge: a", "line 2: `challenge: a` is not of the form"),
        (
            "challenge: a/b\n\nchallenge: a/c",
            "line 2: `a/b` has no solution",
        ),
        (
            "challenge: a/b\nschedule: 0,x",
            "line 3: choice 2 of the schedule",
        ),
        (
            "challenge: a/b\nanswer: maybe",
            "line 3: `answer: maybe` is neither",
        ),
        (
            "challenge: a/b\nanswer: no\nanswer: yes",
            "line 4: `answer: yes` needs a `challenge:`",
        ),
        (
            "challenge: a/b\n| x = 1;",
            "line 3: `| x = 1;` needs a `repair:`",
        ),
        ("Lockstep solved challenges, version 2", "is not version 1"),
    ];
    for (entries, words) in slips {
        let read = Solutions::read(&format!("{HEADING}{entries}"));
        assert_says(&read.unwrap().unwrap_err().to_string(), words);
    }
    assert_eq!(Solutions::read(&read("repairs/atomics-mend.lock")), None);
}

#[test]
fn a_forged_solution_is_wrong() {
    let forgeries = [
        ("race/lose\nschedule: 0,0,1,1", "does not reach the goal"),
        ("race/lose\nschedule: 0,1,0,1,1", "P1 cannot step"),
        ("race/lose\nschedule: s9,0,1,0,1", "no start `s9`"),
        ("race/lose\nschedule: 9,w9,r9.999", "there is no P9"),
        ("race/lose\nanswer: yes", "asks for a schedule"),
        (
            "race/seven\nanswer: no\nchallenge: race/seven\nanswer: yes",
            "Not so",
        ),
        (
            "race/seven\nanswer: yes\nchallenge: race/seven\nanswer: no",
            "Not so",
        ),
        ("atomics/mend\nrepair:\n| process P(i) {", "cannot be read"),
    ];
    for (entry, words) in forgeries {
        let [result] = &regrade(&format!("challenge: {entry}"))[..] else {
            panic!("{entry}")
        };
        assert_says(&why_wrong(result.judgement.clone()), words);
    }
}

#[test]
fn an_unknown_challenge_is_reported() {
    let results = regrade("challenge: race/bonus\nanswer: yes");
    let why = "This site has no challenge `race/bonus`.";
    assert_eq!(results[0].judgement, Judgement::Undecided(why.into()));
}

#[test]
fn evidence_opens_the_students_work_and_no_lesson() {
    let results = regrade(&sample());
    let open = |id: &str| {
        let result = results.iter().find(|result| result.id.to_string() == id);
        let (link, problems) = Link::parse(result.unwrap().evidence.as_ref().unwrap());
        assert!(problems.is_empty() && link.lesson.is_none());
        link
    };
    let run = open("race/lose");
    assert_eq!(run.algorithm.unwrap().name, "counter-race");
    assert_eq!(run.schedule, schedule("0,1,0,1"));
    let mended = read("repairs/atomics-mend.lock");
    assert_eq!(open("atomics/mend").code, Some(mended));
}

#[test]
fn each_file_of_a_class_gets_its_reply() {
    let replies = ask(Question::Regrade {
        lessons: built_in(),
        files: vec![parse(&sample()); 200],
    });
    let results = regrade(&sample());
    assert_eq!(replies[199..], [Reply::Regraded(results)]);
}

#[test]
fn the_csv_has_a_row_for_each_challenge_and_no_formula() {
    let results = regrade("challenge: race/seven\nanswer: no\nchallenge: =1/+2\nanswer: no");
    let file = |name, results| course::RegradedFile { name, results };
    let table = course::csv(&[file("@ann.txt", &results), file("bo.txt", &[])]);
    let expected = r#"file,lesson,challenge,task,result,reason,link
"'@ann.txt","race","seven","Can any schedule make `counter` 7?","right","",""
"'@ann.txt","'=1","'+2","","undecided","This site has no challenge `=1/+2`.",""
"bo.txt","","","","","The file holds no solution.",""
"#;
    assert_eq!(table, expected);
}

#[test]
fn the_command_says_what_the_file_holds_as_the_page_does() {
    let files = [
        (sample(), "holds solved challenges"),
        (sample() + "oops\n", "`oops` is not understood"),
    ];
    for (text, words) in files {
        let (status, _, complaint) = lockstep("check -", &text);
        assert_eq!(status, 2);
        assert_says(&complaint, words);
        let row = marking::csv::line(&mark("-", text.as_bytes()).row);
        assert_says(&row, words);
        let (_, table, _) = lockstep("check --csv -", &text);
        assert_eq!(table, format!("{}{row}", marking::csv::HEADER));
    }
}
