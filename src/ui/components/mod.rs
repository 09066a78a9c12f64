//! The page's components. Each takes the parts of the model that it shows, and Yew skips it while
//! those stay the same. What to show is worked out in `model` and `draw`.
//!
//! Yew matches siblings by their place from the end, and an `Option` in braces takes no place while
//! it is `None`. So where an earlier sibling has state or the focus, use `if let`, which keeps one.

mod app;
mod check;
mod class;
mod code;
mod dispatch;
mod drawing;
mod header;
mod help;
mod lesson;
mod live;
mod prose;
mod room;
mod side;
mod step;
mod verdict;
mod welcome;
mod widgets;

use super::host::Host;

pub fn show() {
    if let Some(root) = gloo::utils::document().get_element_by_id("app") {
        let host = Host::start();
        yew::Renderer::<app::App>::with_root_and_props(root, app::AppProps { host }).render();
    }
}
