use super::with;
use crate::cli::{lockstep, objects};
use serde_json::{Value, json};

#[test]
fn the_exit_status_tells_the_outcome() {
    let cases = [
        ("repair peterson", 0, "Nothing needs repair"),
        ("repair peterson --memory tso", 0, "1 barrier makes"),
        ("repair counter-race", 0, "no critical section"),
        (
            "repair test-and-set -n 2 --for starvation_freedom",
            1,
            "no repair within two edits",
        ),
        (
            "repair bakery -n 8",
            3,
            "A limit kept the checker from deciding",
        ),
        ("repair nonsense", 2, "there is no such file"),
        ("repair peterson -n 3", 2, "exactly 2 processes"),
        (
            "repair peterson --for speed",
            2,
            "a property is mutual_exclusion",
        ),
    ];
    for (arguments, status, words) in cases {
        let (found, out, error) = lockstep(arguments, "");
        assert_eq!(found, status, "{arguments}");
        assert!((out + &error).contains(words), "{arguments}");
    }
}

#[test]
fn a_repair_is_printed_as_a_diff() {
    let (_, out, _) = lockstep("repair -", &with("peterson", "turn = j;", "turn = i;"));
    assert!(
        out.contains(". change `turn = i` to `turn = j` on line 12\n"),
        "{out}"
    );
    assert!(
        out.contains("  12 -     turn = i;\n        +     turn = j;\n"),
        "{out}"
    );
}

#[test]
fn the_json_has_the_whole_mended_text() {
    let answer = &objects("repair peterson --memory tso --for mutual_exclusion --json")[0];
    let repair = &answer["repairs"][0];
    assert_eq!(answer["outcome"], "found");
    assert_eq!(repair["edits"], 1);
    assert_eq!(
        repair["description"],
        "add `memory_barrier();` after line 12"
    );
    assert_eq!(repair["stops"]["property"], "mutual_exclusion");
    let code = repair["code"].as_str().unwrap();
    assert_eq!(lockstep("check - --memory tso", code).0, 0);
}

#[test]
fn the_json_always_has_a_list_of_repairs() {
    for name in ["peterson", "no-lock", "counter-race"] {
        assert_eq!(
            objects(&format!("repair {name} --json"))[0]["repairs"],
            json!([])
        );
    }
    let (status, out, _) = lockstep("repair - --json", "process P { x = ; }");
    let (_, checked, _) = lockstep("check - --json", "process P { x = ; }");
    let mut expected: Value = serde_json::from_str(&checked).unwrap();
    expected["repairs"] = json!([]);
    assert_eq!((status, serde_json::from_str(&out).unwrap()), (2, expected));
}
