//! Puts a [`Drawing`] on the page. Styles are set as properties, which a Content-Security-Policy allows.

use super::dispatch::{Dispatch, use_dispatch};
use super::room::use_room;
use crate::draw::LEAST_WIDTH;
use crate::draw::svg::{Button, Class, Drawing, Group, Shape, Size};
use crate::ui::Msg;
use crate::ui::model::Move;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct FittedProps {
    pub class: AttrValue,
    pub draw: Callback<Size, Drawing>,
    /// It is only to be looked at.
    #[prop_or_default]
    pub is_inert: bool,
}

/// A drawing that is made for the room that the style sheet gives it.
#[component]
pub fn Fitted(props: &FittedProps) -> Html {
    let ruler = use_node_ref();
    let drawing = use_room(&ruler).map(|room| {
        let width = room.width.max(LEAST_WIDTH);
        svg(&props.draw.emit(Size { width, ..room }))
    });
    html! {
        <div class={classes!("fitted", props.class.clone())} inert={props.is_inert}>
            <div class="ruler" ref={ruler} />
            if let Some(drawing) = drawing { {drawing} }
        </div>
    }
}

pub fn svg(drawing: &Drawing) -> Html {
    let Size { width, height } = drawing.size;
    html! {
        <svg
            class={classes!("drawing", drawing.class)}
            viewBox={format!("0 0 {width} {height}")}
            ~style={format!("--width:{width}")}
            role="group"
            aria-label={drawing.label.clone()}
        >
            {for drawing.shapes.iter().map(shape)}
        </svg>
    }
}

fn shape(shape: &Shape) -> Html {
    let number = |number: i32| number.to_string();
    match shape {
        Shape::Group(group) => html! { <SvgGroup group={group.clone()} /> },
        Shape::Circle {
            class,
            centre,
            radius,
        } => html! {
            <circle class={classes(class)} cx={number(centre.x)} cy={number(centre.y)} r={number(*radius)} />
        },
        Shape::Rect {
            class,
            corner,
            size,
            rounding,
        } => html! {
            <rect
                class={classes(class)}
                x={number(corner.x)}
                y={number(corner.y)}
                width={number(size.width)}
                height={number(size.height)}
                rx={number(*rounding)}
            />
        },
        Shape::Line { class, from, to } => html! {
            <line class={classes(class)} x1={number(from.x)} y1={number(from.y)} x2={number(to.x)} y2={number(to.y)} />
        },
        Shape::Path { class, data } => html! { <path class={classes(class)} d={data.clone()} /> },
        Shape::Label { class, at, text } => html! {
            <text class={classes(class)} x={number(at.x)} y={number(at.y)}>{text}</text>
        },
    }
}

fn classes(class: &Class) -> Classes {
    Classes::from(class.clone())
}

#[derive(PartialEq, Properties)]
struct SvgGroupProps {
    group: Rc<Group>,
}

#[component]
fn SvgGroup(SvgGroupProps { group }: &SvgGroupProps) -> Html {
    let dispatch = use_dispatch();
    let button = group.button.as_ref();
    let label = button.and_then(|button| button.label.clone());
    let route = group.route.as_ref();
    let class = classes!(
        classes(&group.class),
        button.map(|_| "clickable"),
        route.map(|_| "travels")
    );
    let mut style = String::new();
    if let Some(offset) = group.offset {
        style += &format!("translate:{}px {}px;", offset.x, offset.y);
    }
    if let Some(route) = route {
        style += &format!("--route:path(\"{}\")", route.path);
    }
    html! {
        // A new key makes a new element, which restarts its animation.
        <g
            key={route.map_or(0, |route| route.step + 1)}
            {class}
            ~style={style}
            role={label.as_ref().map(|_| "button")}
            tabindex={label.as_ref().map(|_| "0")}
            aria-label={label}
            onclick={button.map(|button| dispatch.on_click(press(button)))}
            onkeydown={button.map(|button| on_key(&dispatch, button))}
        >
            {for group.shapes.iter().map(shape)}
        </g>
    }
}

fn press(button: &Button) -> Msg {
    Msg::Move(Move::Choose(button.choice))
}

fn on_key(dispatch: &Dispatch, button: &Button) -> Callback<KeyboardEvent> {
    let message = press(button);
    dispatch.handler(move |event: KeyboardEvent| {
        matches!(&event.key()[..], "Enter" | " ").then(|| {
            event.prevent_default();
            message.clone()
        })
    })
}
