//! CodeMirror, which is loaded on first use.

use crate::lang::{Diagnostic, Notation};
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::host::script::{self, CodeMirror, when_settled};
use crate::ui::model::{Document, Editing};
use crate::ui::{Handle, Msg};
use std::rc::Rc;
use wasm_bindgen::prelude::{Closure, JsCast, JsValue};
use web_sys::Element;
use yew::prelude::*;

#[derive(Clone, PartialEq, Properties)]
pub struct EditorProps {
    pub source: Rc<str>,
    pub notation: Notation,
    /// What the reader made of the source, once it has answered.
    pub read: Option<Handle<Document>>,
}

#[component]
pub fn Editor(props: &EditorProps) -> Html {
    let dispatch = use_dispatch();
    let parent = use_node_ref();
    let editor = use_state_eq(|| None::<CodeMirror>);
    {
        let editor = editor.setter();
        let is_blank = props.source.is_empty();
        use_effect_with(parent.clone(), move |parent| {
            let parent = parent.clone();
            let start = move |loaded: Result<JsValue, String>| {
                match loaded {
                Ok(loaded) => editor.set(attach(loaded.unchecked_into(), &parent, dispatch, is_blank)),
                Err(why) => dispatch.send(Msg::Notice(format!(
                    "The editor could not be loaded: {why}. To load it again, press Done and then Edit."
                ))),
            }
            };
            when_settled(script::load_editor(), Box::new(start));
        });
    }
    use_effect_with(((*editor).clone(), props.clone()), |(editor, props)| {
        if let Some(editor) = editor {
            editor.show(&props.source, props.notation.key());
            let error = props.read.as_ref().and_then(|document| document.problem());
            underline(editor, &props.source, error);
        }
    });
    html! { <div class="editor" ref={parent} /> }
}

fn attach(
    editor: CodeMirror,
    parent: &NodeRef,
    dispatch: Dispatch,
    is_blank: bool,
) -> Option<CodeMirror> {
    let parent = parent.cast::<Element>()?;
    let send_fix = dispatch.clone();
    let on_typed = move |text| dispatch.send(Msg::Editing(Editing::Typed(text)));
    let on_fix = move |index| send_fix.send(Msg::Editing(Editing::Fix(index)));
    editor.attach(
        &parent,
        &Closure::<dyn Fn(String)>::new(on_typed).into_js_value(),
        &Closure::<dyn Fn(usize)>::new(on_fix).into_js_value(),
    );
    // It takes the focus only from the button that opened it, and never from a page round an embed.
    let focused = gloo::utils::document().active_element();
    let was_asked_for =
        focused.is_some_and(|focused| matches!(focused.closest(".code"), Ok(Some(_))));
    if was_asked_for || (is_blank && gloo::utils::document().has_focus() == Ok(true)) {
        editor.focus();
    }
    Some(editor)
}

fn underline(editor: &CodeMirror, source: &str, error: Option<&Diagnostic>) {
    let Some(error) = error else {
        return editor.underline(0, 0, None, Vec::new());
    };
    let units = |offset: usize| {
        source
            .get(..offset)
            .unwrap_or(source)
            .encode_utf16()
            .count()
    };
    let range = error.span.range();
    let message = format!("{}; {}", error.message, error.hint);
    let fixes = error.fixes.iter().map(|fix| fix.label.replace('`', ""));
    editor.underline(
        units(range.start),
        units(range.end),
        Some(message),
        fixes.collect(),
    );
}
