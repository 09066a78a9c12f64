//! A button that opens a panel. Escape closes it, and so does a click or the focus going elsewhere.

use gloo::events::EventListener;
use gloo::utils::window;
use web_sys::{HtmlElement, Node};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct MenuProps {
    pub title: AttrValue,
    pub class: AttrValue,
    pub children: Html,
}

#[component]
pub fn Menu(
    MenuProps {
        title,
        class,
        children,
    }: &MenuProps,
) -> Html {
    let is_open = use_state_eq(|| false);
    let menu = use_node_ref();
    let button = use_node_ref();
    {
        let menu = menu.clone();
        let button = button.clone();
        let is_open = is_open.setter();
        use_effect_with((), move |()| {
            let listen = |name| {
                let menu = menu.clone();
                let button = button.clone();
                let is_open = is_open.clone();
                EventListener::new(&window(), name, move |event| {
                    if closes(event, &menu, &button) {
                        is_open.set(false);
                    }
                })
            };
            let listeners = ["pointerdown", "focusin", "keydown"].map(listen);
            move || drop(listeners)
        });
    }
    let toggle = {
        let is_open = is_open.clone();
        Callback::from(move |_| is_open.set(!*is_open))
    };
    html! {
        <div class={classes!("menu", class.clone())} ref={menu}>
            <button ref={button} aria-expanded={is_open.to_string()} onclick={toggle}>
                <span>{title}</span>
            </button>
            if *is_open { <div class="popover">{children}</div> }
        </div>
    }
}

/// Escape also takes the focus out of the panel, before that goes.
fn closes(event: &Event, menu: &NodeRef, button: &NodeRef) -> bool {
    let target = event.target_dyn_into::<Node>();
    let is_inside = menu
        .get()
        .is_some_and(|menu| menu.contains(target.as_ref()));
    let Some(key) = wasm_bindgen::JsCast::dyn_ref::<KeyboardEvent>(event) else {
        return !is_inside;
    };
    let is_escape = key.key() == "Escape";
    if let Some(button) = button
        .cast::<HtmlElement>()
        .filter(|_| is_escape && is_inside)
    {
        _ = button.focus();
    }
    is_escape
}
