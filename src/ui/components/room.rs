//! Drawings are laid out for the room that they have, so that their text never shrinks.

use crate::draw::svg::Size;
use gloo::utils::{document_element, window};
use wasm_bindgen::prelude::{Closure, JsCast};
use web_sys::{Element, ResizeObserver};
use yew::prelude::*;

/// A drawing's unit is one pixel while the page's text has this size. On a projector both grow.
const USUAL_FONT_PIXELS: f64 = 14.0;

/// The size of an element in a drawing's units, once it has been laid out.
#[hook]
pub fn use_room(ruler: &NodeRef) -> Option<Size> {
    let room = use_state_eq(|| None);
    let setter = room.setter();
    use_effect_with(ruler.clone(), move |ruler| {
        let element = ruler.cast::<Element>();
        let measured = element.clone();
        let measure = move || setter.set(measured.as_ref().map(size_of));
        measure();
        let listener = Closure::<dyn Fn()>::new(measure);
        let observer = ResizeObserver::new(listener.as_ref().unchecked_ref()).ok();
        if let (Some(observer), Some(element)) = (&observer, &element) {
            observer.observe(element);
        }
        move || {
            if let Some(observer) = observer {
                observer.disconnect();
            }
            drop(listener);
        }
    });
    *room
}

/// A length on screen, in a drawing's units.
pub fn in_units(pixels: f64) -> i32 {
    let style = window()
        .get_computed_style(&document_element())
        .ok()
        .flatten();
    let font_size = style.and_then(|style| style.get_property_value("font-size").ok());
    let font_pixels = font_size.map(|size| js_sys::parse_float(&size));
    (pixels * USUAL_FONT_PIXELS / font_pixels.unwrap_or(USUAL_FONT_PIXELS)) as i32
}

fn size_of(element: &Element) -> Size {
    let rectangle = element.get_bounding_client_rect();
    Size {
        width: in_units(rectangle.width()),
        height: in_units(rectangle.height()),
    }
}
