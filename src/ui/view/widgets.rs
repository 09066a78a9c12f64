//! Buttons, menus and fields that send messages, and tables.

use super::View;
use super::element::{El, el, prose};
use crate::ui::browser;
use crate::ui::model::Msg;
use std::rc::Rc;
use yew::Callback;
use yew::html::{onchange, oninput};
use yew::virtual_dom::AttributeOrProperty;

/// Makes a message from a control's new value, if that is a good one.
pub type Reader = Box<dyn Fn(String) -> Option<Msg>>;

impl View<'_> {
    pub fn button(&self, selector: &'static str, text: &str, message: Msg) -> El {
        let send = self.send.clone();
        el(selector)
            .text(text)
            .on_click(Box::new(move |_| send.emit(message.clone())))
    }

    pub fn on_change(&self, element: El, read: Reader) -> El {
        let send = self.send.clone();
        let listener = Callback::from(move |event: web_sys::Event| {
            read(browser::value(&event))
                .into_iter()
                .for_each(|message| send.emit(message))
        });
        element.listen(Rc::new(onchange::Wrapper::new(listener)))
    }

    pub fn on_input(&self, element: El, read: Reader) -> El {
        let send = self.send.clone();
        let listener = Callback::from(move |event: web_sys::InputEvent| {
            read(browser::value(&event))
                .into_iter()
                .for_each(|message| send.emit(message))
        });
        element.listen(Rc::new(oninput::Wrapper::new(listener)))
    }

    /// A labelled menu whose options each have a text and a message.
    pub fn select(&self, label: &str, options: Vec<(String, Msg)>, chosen: usize) -> El {
        let menu = el("select").all(
            options
                .iter()
                .enumerate()
                .map(|(at, (text, _))| option(&at.to_string(), text, at == chosen)),
        );
        let read = move |value: String| Some(options.get(value.parse::<usize>().ok()?)?.1.clone());
        el("label")
            .add(el("span").text(label))
            .add(self.on_change(menu, Box::new(read)))
    }

    pub fn checkbox(&self, label: &str, checked: bool, message: Msg) -> El {
        let input = El {
            checked: Some(checked),
            ..el("input").set("type", "checkbox")
        };
        el("label.tick")
            .add(self.on_change(input, Box::new(move |_| Some(message.clone()))))
            .text(label)
    }

    /// A labelled whole number, held within its range.
    pub fn number(
        &self,
        label: &str,
        value: u32,
        (least, most): (u32, u32),
        message: fn(u32) -> Msg,
    ) -> El {
        let input = el("input")
            .set("type", "number")
            .set("min", &least.to_string())
            .set("max", &most.to_string())
            .value(&value.to_string());
        let read =
            move |value: String| Some(message(value.parse::<u32>().ok()?.clamp(least, most)));
        el("label")
            .add(el("span").text(label))
            .add(self.on_input(input, Box::new(read)))
    }
}

/// The attribute stops working once the user has chosen, so the property is set.
pub fn option(value: &str, text: &str, selected: bool) -> El {
    el("option")
        .set("value", value)
        .put("selected", AttributeOrProperty::Property(selected.into()))
        .text(text)
}

pub fn download(text: &str, name: String, contents: Box<dyn Fn() -> String>) -> El {
    el("button")
        .text(text)
        .on_click(Box::new(move |_| browser::download(&name, &contents())))
}

pub fn grid(header: &[String], rows: &mut dyn Iterator<Item = El>) -> El {
    let head = el("tr").all(
        header
            .iter()
            .map(|name| prose("th", name).set("scope", "col")),
    );
    el("table")
        .add(el("thead").add(head).memo())
        .add(el("tbody").all(rows))
}

pub fn row(cells: &[String]) -> El {
    el("tr")
        .all(cells.iter().map(|cell| el("td").text(cell)))
        .memo()
}

pub fn scroller(label: &str, content: El) -> El {
    el("div.scroll")
        .set("tabindex", "0")
        .set("role", "group")
        .set("aria-label", label)
        .add(content)
}
