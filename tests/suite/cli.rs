use crate::support::*;
use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    command
        .args(arguments.split(' '))
        .current_dir(data(""))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn lockstep(arguments: &str, input: &str) -> (i32, String, String) {
    let mut child = command(arguments).spawn().unwrap();
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

pub fn objects(arguments: &str) -> Vec<Value> {
    lockstep(arguments, "")
        .1
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn the_exit_status_tells_the_result() {
    let cases = [
        ("list", 0),
        ("check peterson", 0),
        ("check ticket", 0),
        ("check counter-race", 0),
        ("check peterson --memory tso", 1),
        ("check peterson --count-from entry", 1),
        ("check nonsense", 2),
        ("check peterson -n 3", 2),
        ("check swap -n 9", 2),
        ("check swap -n 0", 2),
        ("check swap -n 2 --cpus 3", 2),
        ("check swap --cpus 0", 2),
        ("check swap --memory arm", 2),
        ("check swap --reach key", 2),
        ("check listings", 2),
        ("check peterson --max-states 10", 3),
        ("check ticket --reach next<0", 3),
        ("replay peterson --schedule 0,2", 2),
        ("replay counter-race --schedule 0,0,0", 2),
        ("run swap --seconds -1", 2),
        ("export peterson --format promela", 0),
    ];
    for (arguments, status) in cases {
        let (found, out, err) = lockstep(arguments, "");
        assert_eq!(found, status, "{arguments}: {out}{err}");
        assert_eq!(status == 2, err.contains("error"), "{arguments}: {err}");
    }
}

#[test]
fn the_json_has_the_promised_fields() {
    let flags = &objects("check flag-only --json --reach flag[1]")[0];
    assert_eq!(
        (
            &flags["states"],
            &flags["mutual_exclusion"],
            &flags["assumptions"]
        ),
        (&json!(21), &json!({"verdict": "holds"}), &json!([]))
    );
    let progress = &flags["progress"];
    assert_eq!(
        [
            &progress["verdict"],
            &progress["kind"],
            &progress["schedule"],
            &progress["cycle"]
        ],
        ["fails", "deadlock", "0,0,1,1", "0,1"]
    );
    assert_eq!(
        (&flags["bounded_waiting"]["bound"], &flags["reach"]),
        (&json!(1), &json!({"reachable": true, "schedule": "1,1"}))
    );
    assert!(flags.get("outcomes").is_none());
    let race = &objects("check counter-race --json")[0];
    assert_eq!(
        race["outcomes"],
        json!([{"counter": 4}, {"counter": 5}, {"counter": 6}])
    );
    assert!(race.get("progress").is_none() && race.get("reach").is_none());
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let arguments = "check notations/lost-semicolon.txt missing.lock notations/pascal.txt --json";
    let found = objects(arguments);
    assert_eq!(
        (
            &found[0]["line"],
            found[0]["readings"].as_array().unwrap().len()
        ),
        (&json!(2), 2)
    );
    assert!(found[1]["error"].as_str().unwrap().contains("no such file"));
    assert_eq!(found[2]["starvation_freedom"]["verdict"], "holds");
    assert_eq!(lockstep(arguments, "").0, 2);
}

#[test]
fn a_counterexample_replays() {
    let schedule =
        objects("check peterson --memory weak --json")[0]["mutual_exclusion"]["schedule"]
            .as_str()
            .unwrap()
            .to_string();
    let (status, out, _) = lockstep(
        &format!("replay - --memory weak --schedule {schedule}"),
        source("peterson"),
    );
    assert!(
        status == 0 && out.contains("Mutual exclusion is broken"),
        "{out}"
    );
    for (format, start) in [
        ("markdown", "| step"),
        ("latex", "\\documentclass"),
        ("svg", "<svg"),
        ("timeline", "<svg"),
    ] {
        assert!(
            lockstep(
                &format!("replay peterson --schedule 0,1 --format {format}"),
                ""
            )
            .1
            .starts_with(start)
        );
    }
}

#[test]
fn control_codes_in_a_file_do_not_reach_the_terminal() {
    let (status, out, err) = lockstep(
        "check -",
        "shared int x;\nprocess P(i) { x = \u{1b}[2J \u{202e}; }",
    );
    assert!(
        status == 2 && err.contains("-:2:20") && !(out + &err).contains(['\u{1b}', '\u{202e}'])
    );
}

#[test]
fn run_reports_what_real_threads_did() {
    let run = &objects("run bounded-waiting -n 2 --seconds 0.2 --json")[0];
    assert_eq!(
        (&run["lost_updates"], &run["overlaps"]),
        (&json!(0), &json!(0))
    );
    assert_eq!(
        run["per_thread"]
            .as_array()
            .unwrap()
            .iter()
            .map(|thread| thread["entries"].as_u64().unwrap())
            .sum::<u64>(),
        run["entries"]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_stops_a_run_and_prints_what_it_has() {
    let child = command("run flag-only --seconds 600 --json")
        .spawn()
        .unwrap();
    let catches = || {
        std::fs::read_dir(format!("/proc/{}/task", child.id()))
            .unwrap()
            .count()
            > 9
    };
    while !catches() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(
        serde_json::from_slice::<Value>(&child.wait_with_output().unwrap().stdout).unwrap()["interrupted"],
        true
    );
}

#[test]
fn an_unmarked_section_is_a_question_that_a_flag_settles() {
    let source = "My lock\n\nwhile (test_and_set(&m));\ntotal++;\nm = false;\n";
    let (status, printed, warned) = lockstep("check - --json", source);
    let question: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(status, 2);
    assert_eq!(
        question["readings"][0],
        "The critical section is `total++;`"
    );
    assert!(warned.contains("--critical 4-4"), "{warned}");

    let (_, printed, _) = lockstep("check - --json --critical 4-4", source);
    let report: Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(report["mutual_exclusion"]["verdict"], "holds");
    assert_eq!(report["passed_over"][0]["from"], 1);
    for command in [
        "export - --format plain",
        "replay - --schedule 0,0",
        "run - -n 2 --seconds 0.1",
    ] {
        let (status, _, warned) = lockstep(&format!("{command} --critical 4"), source);
        assert_eq!(status, 0, "{command}: {warned}");
    }
    let (status, _, warned) = lockstep("check - --critical 5-4", source);
    assert!(
        status == 2 && warned.contains("first and last line"),
        "{warned}"
    );
}
