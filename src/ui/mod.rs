//! The page. [`Model::update`] is the one reducer, and `view` draws the model.

mod browser;
mod checking;
mod class;
mod course;
mod document;
mod drafts;
mod laboratory;
mod model;
mod player;
mod reader;
mod text;
mod view;

use class::Marking;
use model::{Model, Msg};
use wasm_bindgen::prelude::Closure;
use yew::prelude::*;

pub fn show() {
    if let Some(root) =
        web_sys::window().and_then(|window| window.document()?.get_element_by_id("app"))
    {
        yew::Renderer::<App>::with_root(root).render();
    }
}

struct App {
    model: Model,
    send: Callback<Msg>,
    stills: view::Stills,
    _listener: Closure<dyn Fn(String, String, Vec<u8>)>,
}

impl Component for App {
    type Message = Msg;
    type Properties = ();

    fn create(context: &Context<App>) -> App {
        let send = context.link().callback(|message| message);
        let forward = send.clone();
        let listener = Closure::new(move |name: String, text: String, bytes: Vec<u8>| {
            Msg::from_event(&name, text, &bytes)
                .into_iter()
                .for_each(|message| forward.emit(message));
        });
        browser::listen(&listener);
        let mut model = Model::default();
        model.update(Msg::Navigated(browser::fragment()));
        App {
            model,
            send,
            stills: view::Stills::default(),
            _listener: listener,
        }
    }

    fn update(&mut self, _: &Context<App>, message: Msg) -> bool {
        if !matches!(message, Msg::Move(_)) {
            self.stills = view::Stills::default();
        }
        // A long table takes longer to draw than a file takes to mark, so rows are drawn in batches.
        let is_row = matches!(message, Msg::Marking(Marking::Heard { .. }));
        if is_row {
            browser::refresh_soon();
        }
        self.model.update(message);
        !is_row
    }

    fn view(&self, _: &Context<App>) -> Html {
        view::View {
            model: &self.model,
            send: &self.send,
            stills: &self.stills,
        }
        .page()
    }

    fn rendered(&mut self, _: &Context<App>, _: bool) {
        self.model.after_drawing();
    }
}
