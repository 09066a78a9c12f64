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

/// Real code is indented further than a listing is wide. Scrolls as little as shows the mark that the
/// selector finds, or else its start. A line's number and its tags stay at the listing's edges.
pub fn reveal_across(listing: &NodeRef, selector: &str) {
    if let Some(listing) = listing.cast::<Element>()
        && let Some(mark) = rectangle(&listing, selector)
        && let Some(number) = rectangle(&listing, ".number")
        && let Some(tags) = rectangle(&listing, &format!(".line:has({selector}) .tags"))
    {
        let right = listing.get_bounding_client_rect().left() + f64::from(listing.client_width());
        let to_show_end = mark.right() + tags.width() - right;
        let to_show_start = mark.left() - SIDE_MARGIN - number.right();
        listing.scroll_by_with_x_and_y(to_show_end.min(to_show_start), 0.0);
    }
}

/// Scrolls the nearest panel that can scroll, or else the window, until the element is at its top.
pub fn bring_to_top(element: &Element) {
    let top = element.get_bounding_client_rect().top() - SIDE_MARGIN;
    let panel = element.closest(".sheet, .help article").ok().flatten();
    match panel.filter(|panel| panel.scroll_height() > panel.client_height()) {
        Some(panel) => {
            panel.scroll_by_with_x_and_y(0.0, top - panel.get_bounding_client_rect().top())
        }
        None => gloo::utils::window().scroll_by_with_x_and_y(0.0, top),
    }
}

/// Brings the element to the top unless all of it is on screen, or the user is typing code.
pub fn bring_into_sight(element: &Element) {
    let focus = gloo::utils::document().active_element();
    let is_typing = focus.is_some_and(|focus| matches!(focus.closest(".editor"), Ok(Some(_))));
    let own = element.get_bounding_client_rect();
    let sheet = element.closest(".sheet").ok().flatten();
    let sheet_top = sheet.map_or(0.0, |sheet| sheet.get_bounding_client_rect().top());
    let screen = f64::from(gloo::utils::document_element().client_height());
    if !is_typing && (own.top() < sheet_top.max(0.0) || own.bottom() > screen) {
        bring_to_top(element);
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
