//! Turns a tree of elements into Yew's virtual DOM.

use super::element::{Child, El, drawing};
use std::cell::RefCell;
use std::rc::Rc;
use yew::prelude::*;
use yew::virtual_dom::{AttributeOrProperty, Attributes, VComp, VList, VTag, VText};

pub fn html(element: &El) -> Html {
    let mut tag = VTag::new(element.tag);
    tag.key = element.key.clone();
    if !element.names.is_empty() {
        let attributes = element.names.iter().zip(&element.values);
        let values = attributes.map(|(name, value)| Some(permitted(name, value)));
        tag.attributes = Attributes::Dynamic {
            keys: interned(&element.names),
            values: values.collect(),
        };
    }
    tag.set_value(element.value.clone());
    element
        .checked
        .into_iter()
        .for_each(|checked| tag.set_checked(checked));
    for listener in &element.listeners.0 {
        tag.add_listener(listener.clone());
    }
    if let Some(children) = tag.children_mut().filter(|_| !element.children.is_empty()) {
        *children = match &element.children[..] {
            [only @ (Child::Text(_) | Child::Memo(_))] => child(only),
            several => list(several),
        };
    }
    tag.into()
}

/// A Content-Security-Policy forbids the attribute `style`, but not the property.
fn permitted(name: &str, value: &AttributeOrProperty) -> AttributeOrProperty {
    match value {
        AttributeOrProperty::Attribute(text) if name == "style" => {
            AttributeOrProperty::Property(text.as_str().into())
        }
        _ => value.clone(),
    }
}

fn child(child: &Child) -> Html {
    match child {
        Child::Text(text) => VText::new(text.clone()).into(),
        Child::Markup(markup) => Html::from_html_unchecked(markup.clone()),
        Child::Element(element) => html(element),
        Child::Drawing(node) => html(&drawing(node)),
        Child::List(children) => list(children),
        Child::Memo(children) => VComp::new::<Memo>(
            Rc::new(Contents {
                children: children.clone(),
            }),
            None,
        )
        .into(),
    }
}

fn list(children: &[Child]) -> Html {
    VList::with_children(children.iter().map(child).collect(), None).into()
}

/// Yew compares attributes without hashing only if their names are the very same list as before. The names are all
/// literals, so few lists are ever kept.
fn interned(names: &[&'static str]) -> &'static [&'static str] {
    thread_local!(static LISTS: RefCell<Vec<&'static [&'static str]>> = const { RefCell::new(Vec::new()) });
    let is_same = |list: &&[&str]| {
        list.len() == names.len() && list.iter().zip(names).all(|(a, b)| std::ptr::eq(*a, *b))
    };
    LISTS.with_borrow_mut(|lists| {
        lists.iter().copied().find(is_same).unwrap_or_else(|| {
            lists.push(names.to_vec().leak());
            lists[lists.len() - 1]
        })
    })
}

/// Yew leaves a component alone while its properties stay equal.
struct Memo;

#[derive(Properties)]
struct Contents {
    children: Rc<Vec<Child>>,
}

impl PartialEq for Contents {
    fn eq(&self, other: &Contents) -> bool {
        Rc::ptr_eq(&self.children, &other.children) || self.children == other.children
    }
}

impl Component for Memo {
    type Message = ();
    type Properties = Contents;

    fn create(_: &Context<Memo>) -> Memo {
        Memo
    }

    fn view(&self, context: &Context<Memo>) -> Html {
        list(&context.props().children)
    }
}
