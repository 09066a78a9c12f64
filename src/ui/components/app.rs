//! The root: it hands each component its parts of the model.

use super::check::{CheckSheet, CheckSheetProps, ProofSheet};
use super::class::ClassSheet;
use super::code::CodeCard;
use super::dispatch::Dispatch;
use super::header::{EmbeddedHeader, Header, marking_header};
use super::help::HelpDialog;
use super::lesson::{LessonCard, Portion};
use super::live::LiveSheet;
use super::prose::paragraph;
use super::side::Side;
use super::step::{ControlsCard, Stage};
use super::verdict::Offers;
use super::welcome::{waiting, welcome};
use crate::replay::link::Mode;
use crate::ui::host::Host;
use crate::ui::model::{Model, Player};
use crate::ui::{Channel, Handle, Msg};
use std::rc::Rc;
use yew::prelude::*;

const CANNOT_SAVE: &str = "This browser's storage is blocked or full, so Lockstep cannot save your \
    work. Editing still works: use Save to keep a file.";

#[derive(PartialEq, Properties)]
pub struct AppProps {
    pub host: Rc<Host>,
}

#[component]
pub fn App(AppProps { host }: &AppProps) -> Html {
    let redraw = use_force_update();
    use_effect_with(host.clone(), |host| {
        host.on_change(Callback::from(move |()| redraw.force_update()));
    });
    let dispatch = Dispatch(host.send.clone());
    let model = host.model();
    html! {
        <ContextProvider<Dispatch> context={dispatch.clone()}>
            <div class={layout(&model)}>
                <header>
                    {header(&model, &dispatch)}
                    {notices(&model, &dispatch)}
                </header>
                if model.class.is_shown {
                    <main key="marking">{marking(&model)}</main>
                } else {
                    {workbench(&model, &dispatch)}
                }
            </div>
            if let Some(topic) = &model.help.topic {
                <HelpDialog topic={topic.clone()} pages={model.help.pages.clone()} />
            }
        </ContextProvider<Dispatch>>
    }
}

/// The classes by which the style sheet arranges the cards.
fn layout(model: &Model) -> Classes {
    if model.class.is_shown {
        return classes!("page", "marking");
    }
    classes!(
        "page",
        format!("mode-{}", model.mode.name()),
        model.is_embedded.then_some("embed"),
        model.is_editing.then_some("editing"),
        model.study.page.is_some().then_some("with-lesson"),
    )
}

fn header(model: &Model, dispatch: &Dispatch) -> Html {
    if model.class.is_shown {
        return marking_header(dispatch);
    }
    if model.is_embedded {
        return html! { <EmbeddedHeader link={model.link.clone()} /> };
    }
    html! {
        <Header
            link={model.link.clone()}
            document={model.document.clone()}
            drafts={model.drafts.clone()}
        />
    }
}

fn notices(model: &Model, dispatch: &Dispatch) -> Html {
    let has_notices = !model.notices.is_empty();
    html! {
        <div class={classes!("notices", (has_notices || model.cannot_save()).then_some("shown"))} role="alert">
            for notice in &model.notices { {paragraph("", notice)} }
            if model.cannot_save() { {paragraph("", CANNOT_SAVE)} }
            if has_notices { {dispatch.button("", "Dismiss", Msg::DismissNotices)} }
        </div>
    }
}

fn marking(model: &Model) -> Html {
    html! {
        <ClassSheet
            class={model.class.clone()}
            lessons={model.study.lessons.clone()}
            regrading={model.checker.inquiry(Channel::Regrading).clone()}
        />
    }
}

fn workbench(model: &Model, dispatch: &Dispatch) -> Html {
    let has_lesson = model.study.page.is_some();
    // On a phone the picture comes straight after the task, and the rest of the lesson after that.
    let is_split = model.device.is_narrow && model.study.attempt.is_some() && !model.is_embedded;
    let portion = match (model.is_embedded, is_split) {
        (true, _) => Portion::Challenge,
        (false, true) => Portion::UpToChallenge,
        (false, false) => Portion::Whole,
    };
    let followed = followed_run(model);
    let player = model.player.as_ref();
    html! {
        <main>
            if model.is_welcoming { {welcome(dispatch)} }
            <div class="cards">
                if has_lesson { {lesson(model, portion)} }
                <CodeCard
                    document={model.document.clone()}
                    text={model.text().clone()}
                    notation={model.notation()}
                    player={followed.cloned()}
                    lit={model.lit_lines()}
                    is_read={model.awaited.is_none()}
                    is_editing={model.is_editing}
                    is_draft={model.drafts.open.is_some()}
                    invites_pasting={!has_lesson && !model.is_embedded}
                    is_embedded={model.is_embedded}
                />
                {player.map_or_else(|| waiting(model, dispatch), |player| stage(model, player))}
                if player.is_some() && model.mode != Mode::Check && !model.is_embedded {
                    <Side
                        document={model.document.clone()}
                        checker={(!has_lesson).then(|| model.checker.clone())}
                        player={followed.cloned()}
                        scheduler={model.controls.scheduler}
                        offers={offers(model)}
                        proof={followed.and_then(|player| model.proof_for(player)).cloned()}
                        prover={model.prover.clone()}
                    />
                }
                if let Some(player) = player.filter(|_| model.mode == Mode::Step) {
                    <ControlsCard
                        player={player.clone()}
                        controls={model.controls}
                        report={model.checker.report().cloned()}
                        settings={model.document.settings}
                        is_embedded={model.is_embedded}
                    />
                }
                if is_split { {lesson(model, Portion::AfterChallenge)} }
            </div>
        </main>
    }
}

/// The run that the code and the values follow.
fn followed_run(model: &Model) -> Option<&Handle<Player>> {
    match model.mode {
        Mode::Step => model.player.as_ref(),
        Mode::Check => model.prover.supposition.as_ref().map(|shown| &shown.player),
        Mode::Live => model.laboratory.watched.as_ref(),
    }
}

fn stage(model: &Model, player: &Handle<Player>) -> Html {
    let document = model.document.clone();
    let checker = model.checker.clone();
    let link = model.link.clone();
    // A lesson and the welcome each say what to do in their own way.
    let is_browsing = model.study.page.is_none() && !model.is_welcoming;
    match model.mode {
        Mode::Step => html! {
            <Stage
                player={player.clone()}
                {document}
                offers_tour={is_browsing}
                shows_summary={is_browsing && !checker.is_concealed()}
                shows_lines={model.device.is_narrow}
            />
        },
        Mode::Check => {
            let props = CheckSheetProps {
                document,
                checker,
                link,
                prover: model.prover.clone(),
                mender: model.mender.clone(),
                offers: offers(model),
            };
            match model.aim_of_challenge() {
                Some(_) => html! { <ProofSheet ..props /> },
                None => html! { <CheckSheet ..props /> },
            }
        }
        Mode::Live => html! {
            <LiveSheet
                laboratory={model.laboratory.clone()}
                {document}
                {checker}
                {link}
                cores={model.device.cores}
            />
        },
    }
}

fn offers(model: &Model) -> Offers {
    Offers {
        proof: model.offers_proof(),
        repair: model.offers_repair(),
    }
}

fn lesson(model: &Model, portion: Portion) -> Html {
    html! {
        <LessonCard
            {portion}
            study={model.study.clone()}
            progress={model.progress.clone()}
            vetting={model.checker.inquiry(Channel::Vetting).clone()}
            feedback={model.feedback()}
        />
    }
}
