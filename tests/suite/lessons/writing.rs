//! What a lecturer is told about a lesson.

use super::*;
use lockstep::course::ChallengeId;

fn refusal(file: &LessonFile) -> String {
    Lesson::read(file).unwrap_err().to_string()
}

fn flaws(file: LessonFile) -> Vec<String> {
    let why = |reply| match reply {
        Reply::Flaw { why, .. } => why,
        other => panic!("{other:?}"),
    };
    ask(Question::Vet(vec![file]))
        .into_iter()
        .map(why)
        .collect()
}

#[test]
fn a_slip_is_named_with_its_line() {
    let slips = [
        ("peterson", "it needs one of"),
        ("petersen\nreach: turn", "did you mean `peterson`"),
        ("peterson\nreach: trun", "`trun`"),
        ("peterson\nwait: P2 for 1 turn", "there is no P2"),
        ("peterson\nreach: turn\nonly: reorder", "goes with `repair`"),
        ("peterson\nrepair: progress\nonly: swaps", "and not `swaps`"),
        ("peterson\nreach: turn\nmiss: flag[0]", "needs a `because`"),
        (
            "peterson\nreach: turn\nmiss: falg[0]\nbecause: No.",
            "`falg`",
        ),
        (
            "peterson\npredict: progress\nmiss: turn\nbecause: No.",
            "`miss` goes with",
        ),
        ("counter-race\npredict: progress", "no critical section"),
    ];
    for (block, words) in slips {
        let mut file = lesson_with(&format!("open: algorithm={block}"));
        file.text = format!("\u{feff}{}", file.text.replace('\n', "\r\n"));
        let why = refusal(&file);
        assert_says(&why, "`mine.md` cannot be shown: the challenge at line 3: ");
        assert_says(&why, words);
    }
}

#[test]
fn a_file_that_is_no_lesson_says_why() {
    let gone = LessonFile {
        flaw: Some("the server has no such file".into()),
        ..lesson_file("gone", "")
    };
    let why = "`gone.md` cannot be shown: the server has no such file.";
    assert_eq!(refusal(&gone), why);
    assert_says(&refusal(&lesson_file("a", "")), "the file is empty.");
    assert_says(&refusal(&lesson_file("a", "Text")), "it has no title");
}

#[test]
fn a_lesson_listed_twice_counts_once() {
    let file = lesson_with("open: algorithm=dekker\nreach: flag[1]");
    let course = Course::new(&[file.clone(), file]);
    assert_eq!(course.lessons.len(), 1);
    let id = ChallengeId::parse("mine/1").unwrap();
    assert_eq!(course.challenge(&id).unwrap().task, "Do it.");
}

#[test]
fn a_goal_that_is_impossible_or_needs_no_work_is_reported() {
    let flawed = [
        (
            "peterson\nreach: in_critical(0) && in_critical(1)",
            "cannot be won",
        ),
        ("peterson\nwait: P0 for 2 turns", "cannot be won"),
        (
            "peterson\nreach: turn\npredict: progress",
            "only one of them counts",
        ),
        ("ticket&n=2\nwait: P0 for 2 turns", "for tickets up to"),
        ("peterson\nreach: turn == 0", "already met at the start"),
        ("peterson\nrepair: progress", "already passes"),
    ];
    for (block, words) in flawed {
        let found = flaws(lesson_with(&format!("open: algorithm={block}"))).join("\n");
        assert_says(&found, "The challenge at line 3 ");
        assert_says(&found, words);
    }
}

#[test]
fn a_goal_that_is_far_off_or_too_large_to_search_is_not_reported() {
    let blocks = [
        "open: algorithm=ticket&n=2\nreach: serving == 5000",
        "open: algorithm=bounded-waiting&n=8\nwait: P0 for 7 turns",
        "reach: x == 2 && finished(0)\ncode:\nshared int x = any(0, 1);\nprocess a { x++; }",
    ];
    for block in blocks {
        assert_eq!(flaws(lesson_with(block)), [""; 0], "{block}");
    }
}

#[test]
fn an_id_used_twice_is_reported() {
    let mut file = lesson_with("id: a\nopen: algorithm=dekker\nreach: flag[1]");
    file.text = file.text.repeat(2);
    let why = "The challenge at line 11 has the same `id` as the one at line 3.";
    assert_eq!(flaws(file), [why]);
}
