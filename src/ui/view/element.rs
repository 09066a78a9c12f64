//! A plain tree of elements, built by calls. It is cheap to build and to compare.

use crate::draw::svg::Node;
use crate::replay::link::Link;
use std::rc::Rc;
use yew::html::{onclick, onkeydown};
use yew::virtual_dom::{AttributeOrProperty, Key, Listener};
use yew::{AttrValue, Callback, KeyboardEvent, MouseEvent};

#[derive(Default, PartialEq)]
pub struct El {
    pub tag: &'static str,
    pub key: Option<Key>,
    pub names: Vec<&'static str>,
    pub values: Vec<AttributeOrProperty>,
    /// What an `input` holds.
    pub value: Option<AttrValue>,
    pub checked: Option<bool>,
    pub listeners: Listeners,
    pub children: Vec<Child>,
}

#[derive(PartialEq)]
pub enum Child {
    Text(AttrValue),
    Markup(AttrValue),
    Element(El),
    Drawing(Rc<Node>),
    List(Vec<Child>),
    Memo(Rc<Vec<Child>>),
}

#[derive(Default)]
pub struct Listeners(pub Vec<Rc<dyn Listener>>);

/// Closures cannot be compared, so an element that listens always counts as changed.
impl PartialEq for Listeners {
    fn eq(&self, other: &Listeners) -> bool {
        self.0.is_empty() && other.0.is_empty()
    }
}

/// From a tag and its classes, as in `section.card`.
pub fn el(selector: &'static str) -> El {
    let Some(dot) = selector.bytes().position(|byte| byte == b'.') else {
        return El {
            tag: selector,
            ..El::default()
        };
    };
    let (element, classes) = (
        El {
            tag: &selector[..dot],
            ..El::default()
        },
        &selector[dot + 1..],
    );
    if classes.bytes().any(|byte| byte == b'.') {
        element.set("class", &classes.replace('.', " "))
    } else {
        element.put("class", AttributeOrProperty::Static(classes))
    }
}

/// Text in which backticks mark code, and each process has its colour.
pub fn prose(selector: &'static str, text: &str) -> El {
    let mut element = el(selector);
    for (at, mut part) in text.split('`').enumerate() {
        if at % 2 == 1 {
            element = element.add(el("code").text(part));
            continue;
        }
        while let Some(at) = part
            .as_bytes()
            .windows(2)
            .position(|pair| matches!(pair, [b'P', b'0'..=b'7']))
        {
            element = element.text(&part[..at]).add(
                el("b")
                    .set("class", &part[at..at + 2].to_ascii_lowercase())
                    .text(&part[at..at + 2]),
            );
            part = &part[at + 2..];
        }
        element = element.text(part);
    }
    element
}

/// Each group of a drawing is redrawn only when it has changed.
pub fn drawing(node: &Node) -> El {
    let children = node.children.iter().cloned().map(Child::Drawing).collect();
    let element = El {
        tag: node.tag,
        key: node.key.map(Into::into),
        children,
        ..El::default()
    };
    let element = node
        .attributes()
        .fold(element, |element, (name, value)| element.set(name, &value));
    if node.tag == "g" {
        element.memo()
    } else {
        element.text(&node.text)
    }
}

/// An `a` that the browser follows, so that it also opens in a new tab.
pub fn anchor(text: &str, link: &Link) -> El {
    el("a")
        .set("href", &format!("#{}", link.fragment()))
        .text(text)
}

fn owned(text: &str) -> AttrValue {
    Rc::<str>::from(text).into()
}

impl El {
    pub fn set(self, name: &'static str, value: &str) -> El {
        self.put(name, AttributeOrProperty::Attribute(owned(value)))
    }

    pub fn put(mut self, name: &'static str, value: AttributeOrProperty) -> El {
        match self.names.iter().position(|known| *known == name) {
            Some(at) => self.values[at] = value,
            None => {
                self.names.push(name);
                self.values.push(value);
            }
        }
        self
    }

    pub fn flag(self, name: &'static str, on: bool) -> El {
        if on { self.set(name, "true") } else { self }
    }

    pub fn add(self, child: El) -> El {
        self.child(Child::Element(child))
    }

    pub fn child(mut self, child: Child) -> El {
        self.children.push(child);
        self
    }

    /// An absent child keeps its place, so that its siblings keep their elements and the focus.
    pub fn maybe(self, child: Option<El>) -> El {
        self.child(child.map_or(Child::List(Vec::new()), Child::Element))
    }

    pub fn all(self, mut children: impl Iterator<Item = El>) -> El {
        self.list(&mut children)
    }

    fn list(self, children: &mut dyn Iterator<Item = El>) -> El {
        let children: Vec<Child> = children.map(Child::Element).collect();
        if children.is_empty() {
            self
        } else {
            self.child(Child::List(children))
        }
    }

    pub fn text(self, text: &str) -> El {
        if text.is_empty() {
            self
        } else {
            self.child(Child::Text(owned(text)))
        }
    }

    /// HTML that is known to be safe.
    pub fn markup(self, html: &str) -> El {
        self.child(Child::Markup(owned(html)))
    }

    /// Has a redraw skip the children so far whenever they are as they were.
    pub fn memo(mut self) -> El {
        let children = std::mem::take(&mut self.children);
        self.child(Child::Memo(Rc::new(children)))
    }

    pub fn key(mut self, key: &str) -> El {
        self.key = Some(key.into());
        self
    }

    pub fn value(mut self, value: &str) -> El {
        self.value = Some(owned(value));
        self
    }

    pub fn listen(mut self, listener: Rc<dyn Listener>) -> El {
        self.listeners.0.push(listener);
        self
    }

    pub fn on_click(self, action: Box<dyn Fn(&MouseEvent)>) -> El {
        self.listen(Rc::new(onclick::Wrapper::new(Callback::from(
            move |event| action(&event),
        ))))
    }

    pub fn on_key(self, action: Box<dyn Fn(&KeyboardEvent)>) -> El {
        self.listen(Rc::new(onkeydown::Wrapper::new(Callback::from(
            move |event| action(&event),
        ))))
    }
}
