//! The programs in `tests/data/judged`, which have what the generator does not write.
//!
//! A file is a prelude that defines `prepare`, and then cases that each define `work`.

use super::generator::{Form, Sample};
use crate::support::read;
use lockstep::lang::{Language, Notation};

pub fn samples(language: Language) -> Vec<Sample> {
    let file = read(&format!(
        "judged/cases.{}",
        Notation::Source(language).ending()
    ));
    let mut parts = file.split(match language {
        Language::Python => "# case: ",
        _ => "// case: ",
    });
    let prelude = parts.next().unwrap();
    let mut samples = Vec::new();
    for case in parts {
        let (title, code) = case.split_once('\n').unwrap();
        for form in Form::BOTH {
            let name = format!("{form:?}_{title}");
            let prelude = prelude.replace("class Case", &format!("class {name}"));
            let text = format!("{prelude}{code}{}\n", main(language, form));
            samples.push(Sample::new(language, name, text));
        }
    }
    samples
}

fn main(language: Language, form: Form) -> &'static str {
    match (language, form) {
        (Language::C | Language::Cpp, Form::InMain) => {
            "int main() { prepare(); work(); return 0; }"
        }
        (Language::C, Form::InThread) => {
            "void *both(void *unused) { prepare(); work(); return NULL; }
int main() { pthread_t t; pthread_create(&t, NULL, both, NULL); pthread_join(t, NULL); return 0; }"
        }
        (Language::Cpp, Form::InThread) => {
            "int main() { std::thread t([] { prepare(); work(); }); t.join(); return 0; }"
        }
        (Language::Java, Form::InMain) => {
            "public static void main(String[] args) { prepare(); work(); } }"
        }
        (Language::Java, Form::InThread) => {
            "public static void main(String[] args) throws Exception {
    Thread t = new Thread(() -> { prepare(); work(); }); t.start(); t.join(); } }"
        }
        (Language::Python, Form::InMain) => "prepare()\nwork()",
        (Language::Python, Form::InThread) => {
            "t = threading.Thread(target=lambda: (prepare(), work()))\nt.start()\nt.join()"
        }
    }
}
