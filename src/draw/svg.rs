//! A typed scene, which the page draws and an export prints. One unit is one CSS pixel, and text is
//! only ever text. The classes are those of `www/picture.css`.

use crate::machine::Choice;
use std::borrow::Cow;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    pub class: &'static str,
    /// What a screen reader says of the whole.
    pub label: String,
    pub size: Size,
    pub shapes: Vec<Shape>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// The page skips a group that equals last time's.
    Group(Rc<Group>),
    Circle {
        class: Class,
        centre: Point,
        radius: i32,
    },
    Rect {
        class: Class,
        corner: Point,
        size: Size,
        rounding: i32,
    },
    Line {
        class: Class,
        from: Point,
        to: Point,
    },
    Path {
        class: Class,
        data: String,
    },
    /// Centred on its point, unless it has the class `start` or `end`.
    Label {
        class: Class,
        at: Point,
        text: String,
    },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub class: Class,
    pub offset: Option<Point>,
    pub route: Option<Route>,
    pub button: Option<Button>,
    pub shapes: Vec<Shape>,
}

/// A journey that a group makes once.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    /// An SVG path in the coordinates of the group's parent. It ends at the group's offset.
    pub path: String,
    /// A new step makes a new element, which restarts the animation.
    pub step: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Button {
    pub choice: Choice,
    /// `None` for a second target of the same choice, which only a pointer needs.
    pub label: Option<String>,
}

pub type Class = Cow<'static, str>;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub width: i32,
    pub height: i32,
}

impl Group {
    pub(super) fn new(class: impl Into<Class>, shapes: Vec<Shape>) -> Group {
        Group {
            class: class.into(),
            shapes,
            ..Group::default()
        }
    }
}

impl From<Group> for Shape {
    fn from(group: Group) -> Shape {
        Shape::Group(Rc::new(group))
    }
}

pub(super) fn group(class: impl Into<Class>, shapes: Vec<Shape>) -> Shape {
    Group::new(class, shapes).into()
}

pub(super) fn circle(class: impl Into<Class>, centre: Point, radius: i32) -> Shape {
    Shape::Circle {
        class: class.into(),
        centre,
        radius,
    }
}

pub(super) fn line(class: &'static str, from: Point, to: Point) -> Shape {
    Shape::Line {
        class: class.into(),
        from,
        to,
    }
}

pub(super) fn path(class: &'static str, data: String) -> Shape {
    Shape::Path {
        class: class.into(),
        data,
    }
}

pub(super) fn label(class: impl Into<Class>, at: Point, text: &str) -> Shape {
    Shape::Label {
        class: class.into(),
        at,
        text: text.into(),
    }
}
