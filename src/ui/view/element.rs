//! Builds Yew's elements by calls. `html!` expands every tag in line, which the download budget cannot afford.

use super::View;
use crate::replay::link::Link;
use crate::replay::svg::Node;
use crate::ui::browser;
use crate::ui::model::Msg;
use std::rc::Rc;
use yew::html::{onchange, onclick, oninput, onkeydown};
use yew::virtual_dom::{VList, VTag, VText};
use yew::{Callback, Html, KeyboardEvent, MouseEvent};

pub struct El {
    tag: Box<VTag>,
    children: Vec<Html>,
}

/// From a tag and its classes, as in `section.card`.
#[inline(never)]
pub fn el(selector: &'static str) -> El {
    let (tag, classes) = selector.split_once('.').unwrap_or((selector, ""));
    let element = El { tag: Box::new(VTag::new(tag)), children: Vec::new() };
    if classes.is_empty() { element } else { element.set("class", &classes.replace('.', " ")) }
}

/// Text in which backticks mark code, and each process has its colour.
#[inline(never)]
pub fn prose(selector: &'static str, text: &str) -> El {
    let mut element = el(selector);
    for (at, mut part) in text.split('`').enumerate() {
        if at % 2 == 1 {
            element = element.add(el("code").text(part));
            continue;
        }
        while let Some(at) = part.as_bytes().windows(2).position(|pair| matches!(pair, [b'P', b'0'..=b'7'])) {
            element = element
                .text(&part[..at])
                .add(el("b").set("class", &part[at..at + 2].to_ascii_lowercase()).text(&part[at..at + 2]));
            part = &part[at + 2..];
        }
        element = element.text(part);
    }
    element
}

#[inline(never)]
pub fn drawing(node: &Node) -> El {
    let mut element = node.attributes.iter().fold(el(node.tag), |element, (name, value)| element.set(name, value));
    element.tag.key = node.key.map(Into::into);
    element.children.extend(node.children.iter().map(|child| Html::from(drawing(child))));
    element.text(&node.text)
}

/// An `a` that the browser follows, so that it also opens in a new tab.
pub fn anchor(text: &str, link: &Link) -> El {
    el("a").set("href", &format!("#{}", link.fragment())).text(text)
}

impl El {
    #[inline(never)]
    pub fn set(mut self, name: &'static str, value: &str) -> El {
        self.tag.add_attribute(name, Rc::<str>::from(value));
        self
    }

    #[inline(never)]
    pub fn flag(self, name: &'static str, on: bool) -> El {
        if on { self.set(name, "true") } else { self }
    }

    #[inline(never)]
    pub fn add(self, child: El) -> El {
        self.node(child.into())
    }

    #[inline(never)]
    pub fn node(mut self, child: Html) -> El {
        self.children.push(child);
        self
    }

    /// An absent child keeps its place, so that its siblings keep their elements and the focus.
    #[inline(never)]
    pub fn maybe(self, child: Option<El>) -> El {
        self.node(child.map(Into::into).unwrap_or_default())
    }

    pub fn all(self, mut children: impl Iterator<Item = El>) -> El {
        self.list(&mut children)
    }

    #[inline(never)]
    fn list(self, children: &mut dyn Iterator<Item = El>) -> El {
        let children: Vec<Html> = children.map(Into::into).collect();
        if children.is_empty() { self } else { self.node(VList::with_children(children, None).into()) }
    }

    #[inline(never)]
    pub fn text(self, text: &str) -> El {
        if text.is_empty() { self } else { self.node(VText::new(Rc::<str>::from(text)).into()) }
    }

    #[inline(never)]
    pub fn key(mut self, key: &str) -> El {
        self.tag.key = Some(key.into());
        self
    }

    pub fn value(mut self, value: &str) -> El {
        self.tag.set_value(value.to_string());
        self
    }

    #[inline(never)]
    pub fn on_click(mut self, action: Box<dyn Fn(&MouseEvent)>) -> El {
        self.tag.add_listener(Rc::new(onclick::Wrapper::new(Callback::from(move |event| action(&event)))));
        self
    }

    pub fn on_key(mut self, action: Box<dyn Fn(&KeyboardEvent)>) -> El {
        self.tag.add_listener(Rc::new(onkeydown::Wrapper::new(Callback::from(move |event| action(&event)))));
        self
    }
}

impl From<El> for Html {
    #[inline(never)]
    fn from(mut element: El) -> Html {
        if let Some(children) = element.tag.children_mut().filter(|_| !element.children.is_empty()) {
            let is_single = element.children.len() == 1;
            let only = element.children.pop_if(|only| is_single && matches!(only, Html::VText(_)));
            *children = only.unwrap_or_else(|| VList::with_children(element.children, None).into());
        }
        Html::from(*element.tag)
    }
}

/// Makes a message from a control's new value, if that is a good one.
pub type Reader = Box<dyn Fn(String) -> Option<Msg>>;

impl View<'_> {
    #[inline(never)]
    pub fn button(&self, selector: &'static str, text: &str, message: Msg) -> El {
        let send = self.send.clone();
        el(selector).text(text).on_click(Box::new(move |_| send.emit(message.clone())))
    }

    #[inline(never)]
    pub fn on_change(&self, mut element: El, read: Reader) -> El {
        let send = self.send.clone();
        let listener = Callback::from(move |event: web_sys::Event| {
            read(browser::value(&event)).into_iter().for_each(|message| send.emit(message))
        });
        element.tag.add_listener(Rc::new(onchange::Wrapper::new(listener)));
        element
    }

    #[inline(never)]
    pub fn on_input(&self, mut element: El, read: Reader) -> El {
        let send = self.send.clone();
        let listener = Callback::from(move |event: web_sys::InputEvent| {
            read(browser::value(&event)).into_iter().for_each(|message| send.emit(message))
        });
        element.tag.add_listener(Rc::new(oninput::Wrapper::new(listener)));
        element
    }

    /// A labelled menu whose options each have a text and a message.
    #[inline(never)]
    pub fn select(&self, label: &str, options: Vec<(String, Msg)>, chosen: usize) -> El {
        let menu = el("select")
            .all(options.iter().enumerate().map(|(at, (text, _))| option(&at.to_string(), text, at == chosen)));
        let read = move |value: String| Some(options.get(value.parse::<usize>().ok()?)?.1.clone());
        el("label").add(el("span").text(label)).add(self.on_change(menu, Box::new(read)))
    }

    #[inline(never)]
    pub fn checkbox(&self, label: &str, checked: bool, message: Msg) -> El {
        let mut input = el("input").set("type", "checkbox");
        input.tag.set_checked(checked);
        el("label.tick").add(self.on_change(input, Box::new(move |_| Some(message.clone())))).text(label)
    }

    /// A labelled whole number, held within its range.
    #[inline(never)]
    pub fn number(&self, label: &str, value: u32, (least, most): (u32, u32), message: fn(u32) -> Msg) -> El {
        let input = el("input")
            .set("type", "number")
            .set("min", &least.to_string())
            .set("max", &most.to_string())
            .value(&value.to_string());
        let read = move |value: String| Some(message(value.parse::<u32>().ok()?.clamp(least, most)));
        el("label").add(el("span").text(label)).add(self.on_input(input, Box::new(read)))
    }
}

/// The attribute stops working once the user has chosen, so the property is set.
#[inline(never)]
pub fn option(value: &str, text: &str, selected: bool) -> El {
    let mut option = el("option").set("value", value).text(text);
    option.tag.add_property("selected", selected);
    option
}

pub fn download(text: &str, name: String, contents: Box<dyn Fn() -> String>) -> El {
    el("button").text(text).on_click(Box::new(move |_| browser::download(&name, &contents())))
}
