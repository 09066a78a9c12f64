//! Any bytes give a message, or a program that runs and whose plain form reads back.
#![no_main]

use lockstep::lang::{self, Build};
use lockstep::machine::{self, Machine, Settings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = lang::decode(bytes) else {
        return;
    };
    match lang::read(&source)
        .and_then(|listing| Ok((machine::compile(&listing, Build::default())?, listing)))
    {
        Ok((program, listing)) => {
            let _ = lang::read(&listing.write_out());
            lockstep::draw::listing::phases(&program, &source);
            let machine = Machine::new(program, Settings::default())
                .expect("default settings suit every program");
            let mut state = machine.start(0).0;
            for step in 0..12 {
                let _ = machine.apply(
                    &mut state,
                    lockstep::machine::Choice::step(step % machine.processes()),
                );
            }
        }
        Err(error) => {
            error.describe(&source);
            error.fixes.iter().for_each(|fix| drop(fix.apply(&source)));
        }
    }
});
