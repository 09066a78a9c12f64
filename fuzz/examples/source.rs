//! Any bytes, read as C, C++, Java or Python, give a message or a program that runs.
#![no_main]

use lockstep::lang::source::{self, Request};
use lockstep::lang::{self, Build, Language, Notation, ReadAs};
use lockstep::machine::{self, Choice, Machine, Settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = lang::decode(bytes) else {
        return;
    };
    // The signs keep a mutant in the language of its seed, so that it gets past the parser.
    let language = Notation::of_text(&text)
        .language()
        .unwrap_or([Language::C, Language::Cpp, Language::Java, Language::Python][bytes.len() % 4]);
    if let Err(error) = read_and_run(&text, language) {
        error.describe(&text);
        for fix in &error.fixes {
            fix.apply(&text);
        }
    }
});

fn read_and_run(text: &str, language: Language) -> Result<(), lang::Diagnostic> {
    let read_as = ReadAs::Chosen(Notation::Source(language));
    let listing = lang::read_as(text, read_as, Request::default(), &source::parse).listing?;
    listing.write_out();
    let program = machine::compile(&listing, Build::default())?;
    lockstep::draw::listing::phases(&program, text);
    let machine =
        Machine::new(program, Settings::default()).expect("default settings suit every program");
    let mut state = machine.start(0).0;
    for step in 0..12 {
        let _ = machine.apply(&mut state, Choice::step(step % machine.processes()));
    }
    Ok(())
}
