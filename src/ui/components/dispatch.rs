//! How a component sends a message.

use crate::ui::Msg;
use yew::prelude::*;

/// `App` provides it to all that it contains.
#[derive(Clone, Default, PartialEq)]
pub struct Dispatch(pub Callback<Msg>);

#[hook]
pub fn use_dispatch() -> Dispatch {
    use_context().unwrap_or_default()
}

impl Dispatch {
    pub fn send(&self, message: Msg) {
        self.0.emit(message);
    }

    /// A handler that sends the message, if any, that `read` makes of its event.
    pub fn handler<E: 'static>(&self, read: impl Fn(E) -> Option<Msg> + 'static) -> Callback<E> {
        let send = self.0.clone();
        Callback::from(move |event| {
            if let Some(message) = read(event) {
                send.emit(message);
            }
        })
    }

    /// A handler of clicks that sends the message.
    pub fn on_click(&self, message: Msg) -> Callback<MouseEvent> {
        self.0.reform(move |_| message.clone())
    }

    pub fn button(&self, class: &'static str, text: &str, message: Msg) -> Html {
        html! { <button {class} onclick={self.on_click(message)}>{text}</button> }
    }
}
