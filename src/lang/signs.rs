//! Tells a real program's language from its text. A listing borrows the look of C or Java, so only
//! what a listing has no use for counts: imports, a thread launch, a class with modifiers.

use super::Language;

const CPP_HEADERS: [&str; 5] = ["<thread>", "<atomic>", "<mutex>", "<iostream>", "<bits/"];
const CPP_NAMES: [&str; 2] = ["std::", "using namespace std"];
const C_LAUNCHES: [&str; 4] = ["pthread_create", "thrd_create", "int main(", "int main ("];
const JAVA_MODIFIERS: [&str; 7] = [
    "public",
    "private",
    "protected",
    "static",
    "final",
    "abstract",
    "volatile",
];
const JAVA_ACCESS: [&str; 3] = ["public ", "private ", "protected "];
const PYTHON_MODULES: [&str; 4] = ["threading", "_thread", "multiprocessing", "concurrent"];

pub fn language_by_signs(text: &str) -> Option<Language> {
    let code = Code::new(text);
    if code.has_line(is_include) {
        c_family(&code)
    } else if code.has_line(is_thread_import) {
        Some(Language::Python)
    } else {
        is_java(&code).then_some(Language::Java)
    }
}

/// A `.h` file is C unless it shows that it is C++.
pub fn language_of_header(text: &str) -> Language {
    let code = Code::new(text);
    if is_cpp(&code) || code.has_line(is_class_heading) {
        Language::Cpp
    } else {
        Language::C
    }
}

/// The lines of a text, trimmed, and without `//` comments.
struct Code<'a>(Vec<&'a str>);

impl<'a> Code<'a> {
    fn new(text: &'a str) -> Code<'a> {
        let uncommented = |line: &'a str| line.split("//").next().unwrap_or_default().trim();
        Code(text.lines().map(uncommented).collect())
    }

    fn has_line(&self, test: fn(&str) -> bool) -> bool {
        self.0.iter().any(|line| test(line))
    }

    fn mentions(&self, signs: &[&str]) -> bool {
        let has_sign = |line: &&str| signs.iter().any(|sign| line.contains(sign));
        self.0.iter().any(has_sign)
    }
}

fn c_family(code: &Code) -> Option<Language> {
    if is_cpp(code) {
        Some(Language::Cpp)
    } else {
        code.mentions(&C_LAUNCHES).then_some(Language::C)
    }
}

fn is_cpp(code: &Code) -> bool {
    code.mentions(&CPP_HEADERS) || code.mentions(&CPP_NAMES)
}

fn is_java(code: &Code) -> bool {
    let is_c_sharp = code.has_line(|line| line.starts_with("using System"));
    let has_import = code.has_line(|line| line.starts_with("import java") && line.ends_with(';'));
    let has_modifier = code.has_line(|line| JAVA_ACCESS.iter().any(|word| line.starts_with(word)));
    let has_class = code.has_line(is_class_heading) && code.mentions(&["{"]);
    has_class && (has_import || has_modifier) && !is_c_sharp
}

fn is_include(line: &str) -> bool {
    line.strip_prefix('#')
        .is_some_and(|directive| directive.trim_start().starts_with("include"))
}

fn is_class_heading(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.find(|word| !JAVA_MODIFIERS.contains(word)) == Some("class")
}

fn is_thread_import(line: &str) -> bool {
    let mut words = line.split([' ', ',', '.']);
    matches!(words.next(), Some("import" | "from"))
        && !line.contains("java")
        && words.any(|word| PYTHON_MODULES.contains(&word))
}
