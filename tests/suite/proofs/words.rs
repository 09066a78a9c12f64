//! How a proof reads: on the page, while stepping, and as a file.

use super::*;
use lockstep::advice::proof::Follower;

#[test]
fn it_ends_as_lecture_slides_do() {
    let ending = "Suppose that P0 and P1 are both inside. By claim 2, `turn` is 0; by the same claim \
        for P1, `turn` is 1. Those cannot both be true, so the two are never inside together.";
    assert_eq!(proved("peterson", "").ending, [ending]);
    assert_eq!(proved("two-locks", "").ending.len(), 2);
}

#[test]
fn each_line_that_could_break_a_claim_has_its_reason() {
    let proof = proved("test-and-set", "");
    let threats = proof.claims[0].threats.iter();
    let threats: Vec<String> = threats
        .map(|each| format!("{}: {}", each.line, each.reason))
        .collect();
    let expected = [
        "5: Here `p` runs `test_and_set` on `lock`, and it may then be that `p` is on line 6 or 7. But after such a step, `lock` is true.",
        "7: Here another process writes `lock`, and it may then be that `lock` is false. But after such a step, `p` is not on line 6 or 7, by claim 2.",
        "7: Here `p` writes `lock`, and it may then be that `lock` is false. But after such a step, `p` is not on line 6 or 7.",
    ];
    assert_eq!(threats, expected);
}

#[test]
fn while_stepping_a_claim_speaks_of_the_processes_that_it_applies_to() {
    let source = code("peterson");
    let proof = proved("peterson", "");
    let remarks = |schedule, claim| {
        let run = trace(source, "", schedule);
        let follower = Follower::new(&proof, &run.machine, source);
        follower
            .remarks(claim, &run.machine, &run.last().state)
            .join(" ")
    };
    assert_eq!(remarks("0", 0), "");
    assert_eq!(
        remarks("0,0", 0),
        "P0 is on lines 9 to 12, so `flag[0]` is true."
    );
    assert_eq!(remarks("0,0,0,0,1,1", 1), "");
    let both = "P0 is on line 11 or 12 and P1 is on lines 10 to 12, so `turn` is 0.";
    assert_eq!(remarks("0,0,0,0,1,1,1", 1), both);
}

#[test]
fn a_saved_proof_has_the_code_and_keeps_it_as_text() {
    let source =
        code("test-and-set").replace("lock", "the_lock") + "// <b>50%</b> \\end{document} ``` é\n";
    let proof = proved(&source, "");
    let markdown = proof.markdown(&source);
    assert!(markdown.starts_with(
        "# Why mutual exclusion holds for 3 processes\n\n     1  shared bool the_lock"
    ));
    assert!(markdown.contains("\n    11  // <b>50%</b>"), "{markdown}");
    assert!(markdown.contains("Claim 1. If `p` is on line 6 or 7, then `the_lock` is true.\n\n    at(p, 6, 7) -> the_lock\n"));
    let latex = proof.latex(&source);
    assert_eq!(latex.matches("\\end{document}").count(), 1);
    assert!(
        latex.contains("\\texttt{the\\symbol{95}lock}")
            && latex.contains("50\\symbol{37}")
            && latex.is_ascii()
    );
}

#[test]
#[ignore = "needs LaTeX; `cargo xtask test` runs it"]
fn pdflatex_takes_a_proof() {
    let source =
        code("bounded-waiting").replace("lock", "the_lock") + "\n\n// [50%] \\x {é} $#^~\n";
    let folder = scratch("latex-proof");
    std::fs::write(folder.join("proof.tex"), proved(&source, "").latex(&source)).unwrap();
    let printed = crate::external::run_in(
        &folder,
        "pdflatex -halt-on-error -interaction=nonstopmode proof.tex",
    );
    assert!(printed.contains("Output written on proof.pdf"), "{printed}");
}
