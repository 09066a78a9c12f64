use super::*;

const MINE: &str = "while (TS(mine)); CS; mine = 0;";
const THEIRS: &str = "while (TS(theirs)); CS; theirs = 0;";

fn drafts(tab: &Tab) -> Vec<&str> {
    let all = tab.model.drafts.all.iter();
    all.map(|draft| &*draft.text.source).collect()
}

#[test]
fn what_version_1_stored_opens_whole() {
    let storage = serde_json::from_str(&read("storage/v1.json")).unwrap();
    let mut tab = Tab::with_storage(storage, "");
    assert!(drafts(&tab)[0].contains("turn = i;"));
    assert_eq!(tab.model.progress.unproven().count(), 1);
    tab.go_to("lesson=race&challenge=lose");
    assert!(tab.model.feedback().unwrap().is_done);
}

#[test]
fn typing_keeps_one_draft_and_back_returns_to_the_entry() {
    let mut tab = Tab::open("algorithm=swap");
    tab.type_in(THEIRS);
    tab.type_in(MINE);
    assert_eq!(drafts(&tab.reloaded()), [MINE]);
    tab.go_back();
    assert_eq!(tab.model.document.entry().unwrap().name, "swap");
}

#[test]
fn a_draft_that_another_tab_has_changed_is_not_written_over() {
    let mut first = Tab::open("");
    first.type_in("while (TS(a)); CS; a = 0;");
    let mut second = first.reloaded();
    second.type_in(THEIRS);
    first.storage = second.storage;
    first.read_storage();
    first.type_in(MINE);
    assert_eq!(drafts(&first), [THEIRS, MINE]);
}

#[test]
fn with_storage_blocked_a_draft_lasts_as_long_as_the_tab() {
    let mut tab = Tab::open("");
    tab.is_storage_blocked = true;
    tab.type_in(MINE);
    tab.read_storage();
    tab.pick("swap");
    assert!(tab.model.cannot_save());
    assert_eq!(drafts(&tab), [MINE]);
}

#[test]
fn an_empty_editor_is_no_mistake_and_no_draft() {
    let mut tab = Tab::open("");
    tab.send(Msg::Editing(Editing::BeginAfresh));
    assert!(tab.model.is_editing && tab.model.document.problem().is_none());
    assert!(tab.storage.is_empty());
}
