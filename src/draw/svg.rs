//! A small tree of SVG, which the page draws and an export prints. Text is only ever text.

use crate::text;
use std::rc::Rc;

const STYLE: &str = include_str!("../../www/picture.css");

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    pub tag: &'static str,
    pub(super) words: Vec<(&'static str, String)>,
    /// Not yet text, since the page writes out only those that have changed.
    pub(super) numbers: Vec<(&'static str, i32)>,
    pub children: Vec<Rc<Node>>,
    pub text: String,
    /// Tells the page which element this was last time. A new key makes a new element, which restarts its animation.
    pub key: Option<usize>,
}

pub type Point = (i32, i32);

pub fn node(tag: &'static str, class: &str) -> Node {
    let node = Node {
        tag,
        ..Node::default()
    };
    if class.is_empty() {
        node
    } else {
        node.set("class", class)
    }
}

pub fn root(class: &str, width: i32, height: i32, label: &str) -> Node {
    node("svg", &format!("drawing {class}"))
        .set("viewBox", &format!("0 0 {width} {height}"))
        .set("role", "group")
        .set("aria-label", label)
}

pub fn circle(class: &str, (x, y): Point, radius: i32) -> Node {
    node("circle", class).numbers(&[("cx", x), ("cy", y), ("r", radius)])
}

pub fn rect(class: &str, (x, y): Point, width: i32, height: i32, rounding: i32) -> Node {
    node("rect", class).numbers(&[
        ("x", x),
        ("y", y),
        ("width", width),
        ("height", height),
        ("rx", rounding),
    ])
}

pub fn line(class: &str, from: Point, to: Point) -> Node {
    node("line", class).numbers(&[("x1", from.0), ("y1", from.1), ("x2", to.0), ("y2", to.1)])
}

pub fn path(class: &str, data: &str) -> Node {
    node("path", class).set("d", data)
}

/// Centred on the point, unless its class says otherwise.
pub fn label(class: &str, (x, y): Point, text: &str) -> Node {
    Node {
        text: text.into(),
        ..node("text", class).numbers(&[("x", x), ("y", y)])
    }
}

/// Cuts a text to at most `most` characters.
pub fn fit(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.into()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

impl Node {
    pub fn set(mut self, name: &'static str, value: &str) -> Node {
        self.words.push((name, value.into()));
        self
    }

    fn numbers(self, numbers: &[(&'static str, i32)]) -> Node {
        Node {
            numbers: numbers.into(),
            ..self
        }
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.words.iter().cloned().chain(
            self.numbers
                .iter()
                .map(|(name, value)| (*name, value.to_string())),
        )
    }

    pub fn add(&mut self, child: Node) {
        self.children.push(child.into());
    }

    pub fn with(mut self, child: Node) -> Node {
        self.add(child);
        self
    }

    /// Placed by its style, so that the page can animate the move.
    pub fn at(self, (x, y): Point) -> Node {
        self.set("style", &format!("translate:{x}px {y}px"))
    }

    /// A file that needs nothing else, always on a light ground.
    pub fn standalone(&self) -> String {
        let mut root = self.clone().set("xmlns", "http://www.w3.org/2000/svg");
        let ground = node("rect", "")
            .set("width", "100%")
            .set("height", "100%")
            .set("fill", "#fff");
        root.children.splice(
            ..0,
            [
                Node {
                    text: resolved_style(),
                    ..node("style", "")
                },
                ground,
            ]
            .map(Rc::new),
        );
        let mut out = String::new();
        root.write(&mut out);
        out + "\n"
    }

    fn write(&self, out: &mut String) {
        let escape = |text: &str| {
            text::printable(text)
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace('"', "&quot;")
        };
        *out += &format!("<{}", self.tag);
        for (name, value) in self
            .attributes()
            .filter(|(name, _)| !name.starts_with("data-") && !matches!(*name, "tabindex" | "role"))
        {
            match value.strip_prefix("translate:").filter(|_| name == "style") {
                Some(offset) => {
                    *out += &format!(" transform=\"translate({})\"", offset.replace("px", ""))
                }
                None => *out += &format!(" {name}=\"{}\"", escape(&value)),
            }
        }
        *out += &format!(">{}", escape(&self.text));
        self.children.iter().for_each(|child| child.write(out));
        *out += &format!("</{}>", self.tag);
    }
}

/// Slide programs know no CSS variables, so each is replaced by its light value.
fn resolved_style() -> String {
    let (palette, rules) = STYLE.split_once('}').unwrap_or_default();
    let colours = palette
        .split([';', '{'])
        .filter_map(|entry| entry.trim().split_once(": "));
    colours.fold(rules.into(), |rules: String, (name, value)| {
        rules.replace(&format!("var({name})"), value)
    })
}
