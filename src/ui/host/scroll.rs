//! Brings things into view. `scrollIntoView` would also scroll a page that embeds this one.

use web_sys::{DomRect, Element};
use yew::NodeRef;

/// Room for a header that stays at the top, or for the line above.
const HEADROOM: f64 = 28.0;
const SIDE_MARGIN: f64 = 8.0;

/// Scrolls a panel as little as shows what the selectors find. The first matters most.
pub fn reveal(panel: &NodeRef, selectors: &[&str]) {
    let Some(panel) = panel.cast::<Element>() else {
        return;
    };
    for selector in selectors.iter().rev() {
        if let Some(target) = rectangle(&panel, selector) {
            let top = panel.get_bounding_client_rect().top();
            let bottom = top + f64::from(panel.client_height());
            let headroom = HEADROOM.min((bottom - top - target.height()).max(0.0) / 2.0);
            let below = (target.bottom() + headroom / 2.0 - bottom).max(0.0);
            panel.scroll_by_with_x_and_y(0.0, below.min(target.top() - headroom - top));
        }
    }
}

/// Real code is indented further than a listing is wide. Scrolls as little as shows what the
/// selector finds, or else its start. The `gutter` stays where it is.
pub fn reveal_across(panel: &NodeRef, selector: &str, gutter: &str) {
    if let Some(panel) = panel.cast::<Element>()
        && let Some(target) = rectangle(&panel, selector)
        && let Some(gutter) = rectangle(&panel, gutter)
    {
        let right = panel.get_bounding_client_rect().left() + f64::from(panel.client_width());
        let to_show_end = target.right() + SIDE_MARGIN - right;
        let to_show_start = target.left() - SIDE_MARGIN - gutter.right();
        panel.scroll_by_with_x_and_y(to_show_end.min(to_show_start), 0.0);
    }
}

/// Scrolls `panel`, or with none the window, until the element is at its top.
pub fn bring_to_top(panel: Option<&Element>, element: &Element) {
    let top = element.get_bounding_client_rect().top() - SIDE_MARGIN;
    match panel {
        Some(panel) => {
            panel.scroll_by_with_x_and_y(0.0, top - panel.get_bounding_client_rect().top())
        }
        None => gloo::utils::window().scroll_by_with_x_and_y(0.0, top),
    }
}

fn rectangle(panel: &Element, selector: &str) -> Option<DomRect> {
    Some(
        panel
            .query_selector(selector)
            .ok()??
            .get_bounding_client_rect(),
    )
}
