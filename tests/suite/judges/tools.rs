//! Runs a whole batch under the real tools, as one program that calls each sample in turn.

use super::generator::Sample;
use lockstep::lang::Language;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

/// The line that is printed after each sample.
const END: &str = "end";
/// Undefined behaviour stops the program, so that a slip in the generator is not blamed on Lockstep.
const GCC_OPTIONS: &str = "-w -pthread -fsigned-char -fsanitize=undefined \
                           -fsanitize-undefined-trap-on-error -o batch";

pub fn name(language: Language) -> &'static str {
    match language {
        Language::C => "gcc",
        Language::Cpp => "g++",
        Language::Java => "javac",
        Language::Python => "python3",
    }
}

/// What each sample prints.
pub fn prints(language: Language, samples: &[Sample], folder: &Path) -> Vec<Vec<i32>> {
    let write = |file: &str, text: &str| std::fs::write(folder.join(file), text).unwrap();
    for sample in samples {
        write(&sample.file, &sample.text);
    }
    let tool = name(language);
    let compile_and_run = |file: &str| {
        run(folder, tool, &format!("{GCC_OPTIONS} {file}"));
        run(folder, folder.join("batch"), "")
    };
    let output = match language {
        // C has no way to keep the samples' names apart, but it compiles quickly.
        Language::C => samples
            .iter()
            .map(|sample| compile_and_run(&sample.file) + END)
            .collect(),
        Language::Cpp => {
            write("batch.cpp", &cpp_batch(samples));
            compile_and_run("batch.cpp")
        }
        Language::Java => {
            write("Batch.java", &java_batch(samples));
            run(folder, tool, "-cp . Batch.java");
            run(folder, "java", "-cp . Batch")
        }
        Language::Python => {
            write("batch.py", &python_batch(samples));
            run(folder, tool, "batch.py")
        }
    };
    let numbers = |lines: &str| {
        lines
            .split_whitespace()
            .map(|line| line.parse().unwrap())
            .collect()
    };
    let prints: Vec<Vec<i32>> = output
        .trim_end()
        .split_terminator(END)
        .map(numbers)
        .collect();
    assert_eq!(prints.len(), samples.len());
    assert!(prints.iter().all(|prints| !prints.is_empty()));
    prints
}

fn run(folder: &Path, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> String {
    let mut command = Command::new(program);
    command
        .args(arguments.split_whitespace())
        .current_dir(folder);
    let output = command.output().unwrap();
    // An exception in a thread shows only on standard error.
    let errors = String::from_utf8_lossy(&output.stderr);
    let has_thrown = errors.contains("Exception in thread");
    assert!(
        output.status.success() && !has_thrown,
        "{command:?}: {}\n{errors}",
        output.status
    );
    String::from_utf8(output.stdout).unwrap()
}

/// One translation unit, so that the headers are read once. Each sample has a namespace.
fn cpp_batch(samples: &[Sample]) -> String {
    let lines = samples.iter().flat_map(|sample| sample.text.lines());
    let headers: BTreeSet<&str> = lines.filter(|line| line.starts_with("#include")).collect();
    let mut text = Vec::from_iter(headers).join("\n");
    let mut calls = String::new();
    for Sample { name, file, .. } in samples {
        text += &format!("\nnamespace {name} {{\n#include \"{file}\"\n}}");
        calls += &format!("    {name}::main();\n    puts(\"{END}\");\n");
    }
    format!("{text}\nint main() {{\n{calls}}}\n")
}

fn java_batch(samples: &[Sample]) -> String {
    let call = |sample: &Sample| {
        format!(
            "{}.main(args);\nSystem.out.println(\"{END}\");\n",
            sample.name
        )
    };
    let calls: String = samples.iter().map(call).collect();
    format!(
        "class Batch {{ public static void main(String[] args) throws Exception {{\n{calls}}} }}\n"
    )
}

fn python_batch(samples: &[Sample]) -> String {
    let call = |sample: &Sample| {
        format!(
            "run_path('{}', run_name='__main__')\nprint('{END}')\n",
            sample.file
        )
    };
    let calls: String = samples.iter().map(call).collect();
    format!("from runpy import run_path\n{calls}")
}
