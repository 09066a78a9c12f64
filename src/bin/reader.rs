//! The reader module: the translators of C, C++, Java and Python, the marking of a class's files,
//! and the searches for proofs and repairs. `www/reader-worker.js` and `www/adviser-worker.js` load it.

use lockstep::lang::source::{self, Record, Syntax};
use lockstep::lang::{Diagnostic, Language, Span};
use lockstep::marking::Marked;
use lockstep::reading::service::Question;
use lockstep::ui::worker;
use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen]
extern "C" {
    /// `www/grammars.js` is the other side of these.
    pub type Grammars;
    /// Gives up after this many reports of progress.
    #[wasm_bindgen(method)]
    fn parse(this: &Grammars, language: &str, text: &str, reports: usize) -> Option<FlatTree>;

    type FlatTree;
    #[wasm_bindgen(method, getter)]
    fn names(this: &FlatTree) -> Vec<String>;
    /// Seven numbers for each node, in the order of the fields of [`Record`].
    #[wasm_bindgen(method, getter)]
    fn nodes(this: &FlatTree) -> Vec<i32>;

    /// Takes replies to the page while a search goes on.
    pub type Port;
    #[wasm_bindgen(method)]
    fn post(this: &Port, reply: Vec<u8>);
}

#[wasm_bindgen]
pub fn answer(question: &[u8], file: &[u8], grammars: &Grammars) -> Option<Vec<u8>> {
    let parse = |language, text: &str| parse(grammars, language, text);
    let reply = match postcard::from_bytes(question).ok()? {
        Question::Read(subject) => postcard::to_allocvec(&subject.read(&parse)),
        Question::Sizes(subject) => postcard::to_allocvec(&subject.sizes(&parse)),
        Question::Mark {
            name,
            settings,
            effort,
        } => postcard::to_allocvec(&Marked::new(&name, file, settings, effort, &parse)),
    };
    reply.ok()
}

#[wasm_bindgen]
pub fn advise(question: &[u8], grammars: &Grammars, port: &Port) {
    let Ok(question) = postcard::from_bytes(question) else {
        return;
    };
    let parse = |language, text: &str| parse(grammars, language, text);
    worker::advise(&question, &parse, &mut |reply| {
        port.post(postcard::to_allocvec(&reply).unwrap_or_default());
    });
}

fn parse(grammars: &Grammars, language: Language, text: &str) -> Result<Syntax, Diagnostic> {
    let tree = grammars.parse(language.key(), text, source::PROGRESS_REPORTS);
    let syntax = tree.as_ref().map(syntax);
    syntax.ok_or_else(|| source::too_hard_to_parse(language))
}

fn syntax(tree: &FlatTree) -> Syntax {
    let record = |&[kind, field, start, end, descendants, named, missing]: &[i32; 7]| Record {
        kind: kind as u32,
        field: u32::try_from(field).ok(),
        span: Span::new(start as usize, end as usize),
        descendants: descendants as u32,
        is_named: named != 0,
        is_missing: missing != 0,
    };
    let numbers = tree.nodes();
    let (nodes, _) = numbers.as_chunks();
    Syntax {
        names: tree.names(),
        records: nodes.iter().map(record).collect(),
    }
}
