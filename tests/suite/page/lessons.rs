use super::*;
use lockstep::ui::Channel;
use lockstep::ui::model::{Export, Feedback, StudyPage};

fn feedback(tab: &Tab) -> Feedback {
    tab.model.feedback().unwrap()
}

fn study(tab: &mut Tab, studying: Studying) {
    tab.send(Msg::Studying(studying));
}

#[test]
fn lesson_1_starts_at_its_first_challenge() {
    let mut tab = Tab::open("");
    study(&mut tab, Studying::Open(StudyPage::First));
    assert!(
        tab.address()
            .starts_with("lesson=race&challenge=lose&algorithm=counter-race")
    );
    tab.go_back();
    assert!(tab.model.is_welcoming && tab.model.study.page.is_none());
}

#[test]
fn a_wrong_schedule_is_answered_at_once_with_the_way_back() {
    let mut tab = Tab::open("lesson=race");
    tab.step("0,0");
    assert!(
        feedback(&tab)
            .objection
            .unwrap()
            .why
            .contains("can no longer be reached")
    );
    tab.make(Move::To(
        feedback(&tab).objection.unwrap().way_back.unwrap(),
    ));
    assert_eq!(feedback(&tab).objection, None);
    tab.step("1,0,1");
    assert!(feedback(&tab).is_done);
}

#[test]
fn a_wrong_answer_comes_with_a_schedule_that_keeps_the_objection_in_sight() {
    let mut tab = Tab::open("lesson=promises&challenge=progress");
    study(&mut tab, Studying::Guess(false));
    assert!(feedback(&tab).objection.unwrap().why.starts_with("Not so"));
    study(&mut tab, Studying::Guess(true));
    assert!(feedback(&tab).is_done);

    let mut tab = Tab::open("lesson=atomics&challenge=mend");
    let before = feedback(&tab);
    tab.send(Msg::Witness(
        before.objection.clone().unwrap().witness.unwrap(),
    ));
    assert!(tab.is_tick_due && !tab.model.is_editing);
    assert_eq!(feedback(&tab).objection, before.objection);
}

#[test]
fn the_hint_gives_the_nudge_first_and_the_move_last() {
    let mut tab = Tab::open("lesson=race");
    tab.step("0");
    study(&mut tab, Studying::Hint);
    assert!(feedback(&tab).nudge.is_some() && feedback(&tab).next_move.is_none());
    study(&mut tab, Studying::Hint);
    assert!(feedback(&tab).next_move.unwrap().starts_with("Run P1 next"));
    tab.step("1");
    assert_eq!(feedback(&tab).next_move, None);
}

#[test]
fn a_repair_is_won_by_editing_and_not_by_picking_a_lock() {
    let mut tab = Tab::open("lesson=atomics&challenge=mend");
    tab.pick("test-and-set");
    assert!(tab.reloaded().storage.is_empty() && tab.storage.is_empty());
    study(&mut tab, Studying::Start("mend".into()));
    tab.type_in("shared bool lock = false; oops");
    let mut tab = tab.reloaded();
    assert!(tab.model.is_editing);
    tab.type_in(lockstep::catalogue::find("test-and-set").unwrap().code());
    assert_eq!(tab.won(), ["atomics/mend"]);
}

#[test]
fn the_checkers_own_schedule_wins_no_challenge() {
    let mut tab = Tab::open("lesson=promises&challenge=both");
    let lock = tab.model.checker.report().unwrap().lock.clone().unwrap();
    tab.send(Msg::Witness(lock.mutual_exclusion.witness.unwrap()));
    tab.wait(20);
    assert_eq!(tab.at(), 6);
    tab.step("0");
    assert!(feedback(&tab).remark.unwrap().contains("does not count"));
    assert!(tab.won().is_empty());
    study(&mut tab, Studying::Start("both".into()));
    tab.step("0,0,1,1,0,1");
    assert_eq!(tab.won(), ["promises/both"]);
}

#[test]
fn an_embed_judges_its_challenge_afresh() {
    let mut tab = Tab::open("lesson=race&challenge=lose&embed=1");
    tab.step("0,1,0,1");
    assert!(feedback(&tab).is_done);
    let again = Tab::with_storage(tab.storage, "lesson=race&challenge=lose&embed=1");
    assert!(!feedback(&again).is_done);
}

#[test]
fn a_link_to_no_challenge_says_so() {
    let tab = Tab::open("lesson=race&challenge=loose");
    assert!(tab.model.notices[0].contains("none called `loose`"));
}

#[test]
fn an_impossible_goal_is_reported_when_the_lesson_loads() {
    let mut tab = Tab::open("");
    let text = "# Mine\n```challenge\nid: x\ntask: Do it.\nopen: algorithm=peterson\nreach: turn == 2\n```";
    tab.lessons = vec![lesson_file("mine", text)];
    tab.go_to("lesson=mine");
    let vetting = tab.model.checker.inquiry(Channel::Vetting);
    let challenge = tab.model.study.challenge().unwrap();
    assert!(
        vetting
            .flaw_of("mine", challenge)
            .unwrap()
            .contains("line 2")
    );
}

#[test]
fn saved_solutions_are_judged_again_on_the_marking_table() {
    let mut student = Tab::open("lesson=race");
    student.step("0,1,0,1");
    study(&mut student, Studying::Start("seven".into()));
    study(&mut student, Studying::Guess(false));
    let mut student = student.reloaded();
    student.send(Msg::Export(Export::Solutions));
    let honest = student.downloaded().to_string();

    let mut lecturer = Tab::open("");
    lecturer.handed_in = vec![
        honest.replace("0,1,0,1", "0,0,1,1"),
        source("swap").into(),
        honest,
    ];
    let names = ["bo.txt", "cy.lock", "ann.txt"].map(String::from);
    lecturer.send(Msg::Marking(Marking::HandIn(names.into())));
    lecturer.send(Msg::Export(Export::RegradedSolutions));
    let rows: Vec<&str> = lecturer.downloaded().lines().skip(1).collect();
    let expected = [
        ("ann", "\"right\""),
        ("ann", "\"right\""),
        ("bo", "\"wrong\""),
        ("bo", "\"right\""),
    ];
    assert_eq!(rows.len(), expected.len());
    for (row, (name, result)) in rows.iter().zip(expected) {
        assert!(row.contains(name) && row.contains(result), "{row}");
    }
}

#[test]
fn a_foreseen_wrong_try_gets_its_reason_and_the_step_before_it() {
    let mut tab = Tab::open("lesson=peterson");
    tab.step("0,1,1,1,1,0");
    let objection = feedback(&tab).objection.unwrap();
    assert!(objection.why.starts_with("A process is inside already"));
    assert_eq!(objection.way_back, Some(4));
    study(&mut tab, Studying::Start("tie".into()));
    tab.step("0,0,0,1,1,1");
    assert!(
        feedback(&tab)
            .objection
            .unwrap()
            .why
            .contains("P1 wrote `turn` last")
    );
}

#[test]
fn an_unfinished_repair_goes_on_from_its_draft() {
    let mut tab = Tab::open("lesson=atomics&challenge=mend");
    tab.type_in(&source("plain-flag").replace("lock = true;", ""));
    let id = tab.model.drafts.all[0].id.clone();
    study(&mut tab, Studying::Start("mend".into()));
    tab.send(Msg::Pick(Pick::Draft { id }));
    assert!(feedback(&tab).objection.is_some());
}

#[test]
fn another_number_of_processes_is_not_the_challenge() {
    let mut tab = Tab::open("");
    let text = "# Mine\n```challenge\ntask: Do it.\nopen: algorithm=swap\nreach: lock\n```";
    tab.lessons = vec![lesson_file("week1/mine", text)];
    tab.go_to("lesson=week1/mine&challenge=1&algorithm=swap&n=4&schedule=3,3");
    assert!(feedback(&tab).is_astray && tab.won().is_empty());
    study(&mut tab, Studying::Start("1".into()));
    tab.step("2,2");
    tab.go_to("");
    tab.go_to("lesson=week1/mine");
    assert!(feedback(&tab).is_done);
}

#[test]
fn skipping_the_section_is_no_repair() {
    let mut tab = Tab::open("lesson=atomics&challenge=mend");
    let entry = "while (lock);\n    lock = true;";
    let code = tab
        .model
        .text()
        .source
        .replace(entry, "if (!test_and_set(&lock))");
    tab.type_in(&code.replace("    lock = false;", ""));
    assert!(
        feedback(&tab)
            .objection
            .unwrap()
            .why
            .contains("can give up")
    );
}

#[test]
fn turns_that_did_not_count_are_still_explained_some_steps_later() {
    let mut tab = Tab::open("lesson=starvation");
    tab.step("1,1,0,0,1,1,1,1,1,1,1");
    assert!(feedback(&tab).remark.unwrap().contains("did not count"));
}
