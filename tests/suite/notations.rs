//! Which notation a text is read in.

use crate::cli::lockstep;
use crate::support::*;
use lockstep::catalogue;
use lockstep::lang::{self, Notation, ReadAs, source};
use lockstep::machine::{self, Machine};
use serde_json::Value;

const PTHREADS: &str = "#include <pthread.h>\nvoid go() { pthread_create(&t, 0, work, 0); }";
const FRAGMENT: &str = "while (test_and_set(&lock));\ncritical_section();\nlock = false;\n";

#[test]
fn the_ending_decides_and_then_the_text() {
    let cases = [
        ("a.c", "", "c"),
        ("A.C", "#include <thread>", "c"),
        ("a.CPP", "", "cpp"),
        ("a.c++", "", "cpp"),
        ("a.hh", "", "cpp"),
        ("a.h", "void lock(int me);", "c"),
        ("a.h", "class Gate {\npublic:\n};", "cpp"),
        ("A.Java", "", "java"),
        ("week.3/a.py", "", "python"),
        ("a.lock", PTHREADS, "listing"),
        ("a.txt", PTHREADS, "c"),
        ("-", "#include <x>\nstd::thread t;", "cpp"),
        ("-", "public class Gate {\n}", "java"),
        ("-", "import java.util.*;\nclass Gate\n{\n}", "java"),
        ("-", "import time, threading", "python"),
        ("-", "from threading import Thread", "python"),
        ("-", "#include <pthread.h>\nvoid lock() {}", "listing"),
        ("-", "// import threading\nwhile (x);", "listing"),
        ("-", "class Gate {\n  int turn;\n}", "listing"),
        ("-", "using System;\npublic class Gate {\n}", "listing"),
        ("-", "private int j;\nwhile (x) {}", "listing"),
    ];
    for (name, text, key) in cases {
        assert_eq!(Notation::of_file(name, text).key(), key, "{name}: {text}");
    }
}

#[test]
fn built_in_algorithms_are_listings() {
    for entry in catalogue::ENTRIES {
        assert_eq!(Notation::of_text(entry.source), Notation::Listing);
    }
}

#[test]
fn a_listing_that_looks_like_a_program_keeps_its_verdicts() {
    let folders = ["listings", "kinds", "notations", "cases/listings"];
    for (text, row) in folders.into_iter().flat_map(table) {
        let file = &row["file"];
        let notation = Notation::of_file(file, &text);
        if notation == Notation::Listing {
            continue;
        }
        let settings = settings(&row["options"]);
        let Ok(as_listing) = Machine::load(&text, settings) else {
            continue;
        };
        let guess = ReadAs::Guessed(notation);
        let program = lang::read_as(&text, guess, settings.request(), &source::parse)
            .listing
            .and_then(|listing| machine::compile(&listing, settings.build()))
            .unwrap_or_else(|error| panic!("{file}: {}", error.describe(&text)));
        let guessed = Machine::new(program, settings).unwrap();
        let verdicts = |machine: &Machine| columns(&report(machine));
        assert_eq!(verdicts(&guessed), verdicts(&as_listing), "{file}");
    }
}

#[test]
fn a_fragment_is_read_as_a_listing_unless_the_user_insists() {
    let file = scratch("fragment").join("lock.c");
    std::fs::write(&file, FRAGMENT).unwrap();
    let check = |flags: &str| {
        let mut command = crate::cli::command(&format!("check --json{flags}"));
        let output = command.arg(&file).output().unwrap();
        serde_json::from_slice::<Value>(&output.stdout).unwrap()
    };
    let guessed = check("");
    assert_eq!(guessed["read_as"], "listing");
    assert_eq!(guessed["mutual_exclusion"]["verdict"], "holds");
    let said = guessed["assumptions"][0].as_str().unwrap();
    assert!(said.contains("no whole C program"), "{said}");

    let insisted = check(" --as c");
    assert_eq!(insisted["read_as"], "c");
    assert!(insisted["error"].is_string());
}

#[test]
fn every_command_that_reads_a_file_takes_as() {
    let commands = [
        "check -",
        "replay - --schedule 0",
        "run - --seconds 0.1",
        "export -",
    ];
    for command in commands {
        let (status, _, warned) = lockstep(&format!("{command} --as java"), FRAGMENT);
        assert_eq!(status, 2, "{command}");
        assert!(warned.contains("Read as Java"), "{command}: {warned}");
    }
    let (status, _, warned) = lockstep("check - --as rust", FRAGMENT);
    assert!(status == 2 && warned.contains("java or python"), "{warned}");
}

#[test]
fn the_size_limit_holds_for_source() {
    let long = "int x;\n".repeat(10_000);
    for notation in Notation::ALL {
        let chosen = ReadAs::Chosen(notation);
        let attempt = lang::read_as(&long, chosen, Default::default(), &source::parse);
        assert!(attempt.listing.unwrap_err().message.contains("64 KiB"));
    }
}
