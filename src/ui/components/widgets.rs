//! Menus, fields and tables.

use super::dispatch::Dispatch;
use super::prose::prose;
use crate::ui::Msg;
use std::ops::RangeInclusive;
use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

/// One of several things to choose from.
pub struct Alternative {
    pub text: String,
    pub message: Msg,
    pub is_chosen: bool,
    /// Its value in a menu, where that is not its text.
    value: Option<&'static str>,
}

impl Alternative {
    pub fn new(text: &str, message: Msg, is_chosen: bool) -> Alternative {
        Alternative {
            text: text.into(),
            message,
            is_chosen,
            value: None,
        }
    }

    pub fn with_value(self, value: &'static str) -> Alternative {
        Alternative {
            value: Some(value),
            ..self
        }
    }
}

pub fn select(dispatch: &Dispatch, label: &'static str, alternatives: Vec<Alternative>) -> Html {
    let options: Html = alternatives
        .iter()
        .map(|each| option(each.value.unwrap_or(&each.text), &each.text, each.is_chosen))
        .collect();
    let onchange = dispatch.handler(move |event: Event| {
        let index = event
            .target_unchecked_into::<HtmlSelectElement>()
            .selected_index();
        Some(alternatives.get(index as usize)?.message.clone())
    });
    html! {
        <label><span>{label}</span><select {onchange}>{options}</select></label>
    }
}

pub fn option(value: &str, text: &str, is_selected: bool) -> Html {
    // The attribute `selected` stops working once the user has chosen, so a change makes a new element.
    let key = format!("{value} {is_selected}");
    html! { <><option {key} value={value.to_string()} selected={is_selected}>{text}</option></> }
}

/// A row of buttons, of which the chosen one is pressed.
pub fn toggles(dispatch: &Dispatch, alternatives: Vec<Alternative>) -> Html {
    let toggle = |each: Alternative| {
        let onclick = dispatch.on_click(each.message);
        html! { <button aria-pressed={each.is_chosen.to_string()} {onclick}>{each.text}</button> }
    };
    alternatives.into_iter().map(toggle).collect()
}

pub fn checkbox(dispatch: &Dispatch, choice: Alternative) -> Html {
    let onchange = dispatch.handler(move |_| Some(choice.message.clone()));
    html! {
        <label class="tick">
            <input type="checkbox" checked={choice.is_chosen} {onchange} />
            {choice.text}
        </label>
    }
}

/// A whole number, held within its range.
pub fn number(
    dispatch: &Dispatch,
    label: &'static str,
    value: u32,
    range: RangeInclusive<u32>,
    message: fn(u32) -> Msg,
) -> Html {
    let (least, most) = range.into_inner();
    let oninput = dispatch.handler(move |event: InputEvent| {
        let typed: u32 = typed_text(&event).parse().ok()?;
        Some(message(typed.clamp(least, most)))
    });
    html! {
        <label>
            <span>{label}</span>
            <input type="number" min={least.to_string()} max={most.to_string()} value={value.to_string()} {oninput} />
        </label>
    }
}

pub fn typed_text(event: &InputEvent) -> String {
    event.target_unchecked_into::<HtmlInputElement>().value()
}

pub fn table_head(columns: &[&str]) -> Html {
    html! {
        <thead>
            <tr>for column in columns { <th scope="col">{prose(column)}</th> }</tr>
        </thead>
    }
}

pub fn table(class: &'static str, columns: &[&str], rows: Html) -> Html {
    html! { <table {class}>{table_head(columns)}<tbody>{rows}</tbody></table> }
}

pub fn cells(texts: &[String]) -> Html {
    html! { for text in texts { <td>{text}</td> } }
}

/// A row whose first cell names it.
pub fn named_row(name: Html, rest: Html) -> Html {
    html! { <tr><th scope="row">{name}</th>{rest}</tr> }
}

/// Lets its content scroll, by keyboard too.
pub fn scroller(label: &'static str, content: Html) -> Html {
    html! { <div class="scroll" tabindex="0" role="group" aria-label={label}>{content}</div> }
}

/// A real link, so that it also opens in a new tab.
pub fn anchor(fragment: &str, content: Html) -> Html {
    html! { <a href={format!("#{fragment}")}>{content}</a> }
}

pub fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}
