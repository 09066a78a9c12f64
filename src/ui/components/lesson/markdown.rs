//! A lesson's prose.

use crate::ui::host::script;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct MarkdownProps {
    pub text: AttrValue,
    /// Its links keep this lesson open.
    pub lesson: AttrValue,
    /// Its links lead to the whole page, for which an embed has no room.
    pub is_embedded: bool,
}

#[component]
pub fn Markdown(
    MarkdownProps {
        text,
        lesson,
        is_embedded,
    }: &MarkdownProps,
) -> Html {
    // All HTML in the text is escaped, so each tag here is the renderer's own.
    let mut rendered = script::render_markdown(text, lesson);
    if *is_embedded {
        rendered = rendered.replace("<a ", "<a target=\"_blank\" rel=\"noopener\" ");
    }
    html! { <div class="markdown">{Html::from_html_unchecked(rendered.into())}</div> }
}
