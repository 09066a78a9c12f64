//! `lockstep check --csv`.

use crate::cli::{command, lockstep};
use crate::support::*;
use lockstep::text::spreadsheet_cell;
use std::path::{Path, PathBuf};

const ENDLESS: &str = "process P(i) { int j = 0; while (true) { j = j + 1; } }";

fn class(name: &str, files: &[(&str, &str)]) -> PathBuf {
    let folder = scratch(name);
    for (name, text) in files {
        let path = folder.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn mark(folder: &Path, arguments: &str) -> (i32, Vec<Row>) {
    let mut command = command(&format!("check --csv {arguments}"));
    let output = command.current_dir(folder).output().unwrap();
    let rows = parse(&String::from_utf8(output.stdout).unwrap());
    (output.status.code().unwrap(), rows)
}

fn parse(csv: &str) -> Vec<Row> {
    let mut lines = csv.lines().map(cells);
    let header = lines.next().unwrap();
    let row = |cells: Vec<String>| {
        assert_eq!(cells.len(), header.len(), "{cells:?}");
        header.iter().cloned().zip(cells).collect()
    };
    lines.map(row).collect()
}

fn cells(line: &str) -> Vec<String> {
    let mut is_quoted = false;
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    };
    let unquote = |cell: &str| match cell.strip_prefix('"') {
        Some(rest) => rest[..rest.len() - 1].replace("\"\"", "\""),
        None => cell.into(),
    };
    line.split(ends_cell).map(unquote).collect()
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| &row[name][..]).collect()
}

#[test]
fn a_folder_gives_a_row_for_each_file_and_no_file_stops_the_rest() {
    let question = read("notations/lost-semicolon.txt");
    let tangle = format!("int x = {}", "a<".repeat(30_000));
    let files = [
        ("class/ann/endless.lock", ENDLESS),
        ("class/bo/essay.pdf", "%PDF-1.4"),
        ("class/cy/peterson.lock", source("peterson")),
        ("class/cy/peterson.o", "built"),
        ("class/cy/.git/config", "hidden"),
        ("class/cy/tangle.java", &tangle),
        ("class/di.lock", source("flag-only")),
        ("class/ed.txt", &question),
        ("class/flo.lock", source("counter-race")),
        ("class/gus.lock", source("ticket")),
    ];
    let (status, rows) = mark(&class("marking", &files), "class");
    assert_eq!(status, 2);
    assert_eq!(
        column(&rows, "outcome").join(" "),
        "undecided refused holds refused fails question no-lock holds-within-limits"
    );
    let [endless, essay, peterson, _, flags, question, race, _] = &rows[..] else {
        unreachable!()
    };
    assert!(endless["cause"].contains("private loop"));
    assert_eq!(essay["cause"], "this is not a plain text file");
    assert!(peterson["file"].ends_with("peterson.lock"));
    assert_eq!(peterson["language"], "listing");
    assert_eq!(peterson["threads"], "2");
    assert_eq!(peterson["bound"], "1");
    assert_eq!(flags["mutual_exclusion"], "holds");
    assert_eq!(flags["progress"], "fails");
    assert_eq!(question["line"], "2");
    assert!(race["ends_with"].starts_with("counter = 4 | "));
}

#[test]
fn a_row_says_who_can_never_enter() {
    let shut = lock_of("shared bool shut = true;", "while (shut);", "");
    let (_, printed, _) = lockstep("check --csv -", &shut);
    assert!(parse(&printed)[0]["findings"].contains("can never enter"));
}

#[test]
fn a_name_is_never_a_formula() {
    let names = ["=1+1.lock", "@a,b.lock", "+x.lock"];
    let files = names.map(|name| (name, source("peterson")));
    let (status, rows) = mark(&class("formulas", &files), &names.join(" "));
    assert_eq!(status, 0);
    assert_eq!(column(&rows, "file"), names.map(|name| format!("'{name}")));
    assert_eq!(spreadsheet_cell("\t-\"a\"\n=1"), "\"' -\"\"a\"\" =1\"");
}

#[test]
fn the_exit_status_is_that_of_a_plain_check() {
    let cases = [
        ("peterson", 0),
        ("peterson flag-only", 1),
        ("peterson --max-states 10", 3),
        ("peterson --json", 2),
    ];
    for (arguments, status) in cases {
        assert_eq!(lockstep(&format!("check --csv {arguments}"), "").0, status);
    }
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_is_not_followed() {
    let folder = class("links", &[("class/a.lock", source("peterson"))]);
    std::os::unix::fs::symlink(&folder, folder.join("class/up")).unwrap();
    assert_eq!(column(&mark(&folder, "class").1, "file"), ["class/a.lock"]);
}
