use crate::support::*;
use lockstep::check::service::{self, Question, Reply};
use lockstep::check::{self, Limits, Property, Report, Route};
use lockstep::course::lesson::{self, Challenge, Kind, Lesson};
use lockstep::lang::Condition;
use lockstep::machine::{Choice, Machine};
use lockstep::replay::Trace;
use lockstep::replay::link::Link;

fn lessons() -> Vec<(String, String)> {
    let names = read("../../lessons/index.txt");
    let files: Vec<_> = names
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|file| {
            (
                file.replace(".md", ""),
                read(&format!("../../lessons/{file}")),
            )
        })
        .collect();
    assert_eq!(files.len(), 12);
    files
}

fn ask(source: &str, link: &Link, reach: &str) -> Report {
    let machine = Machine::load(source, link.settings).unwrap();
    let condition =
        (!reach.is_empty()).then(|| Condition::new(reach, &machine.program, source).unwrap());
    check::check(&machine, condition.as_ref(), Limits::default(), &mut |_| {})
}

fn hint(challenge: &Challenge, trace: &Trace) -> Route {
    let (reach, wait) = match challenge.kind {
        Kind::Wait {
            process,
            turns,
            running,
        } => (None, (process, turns, running)),
        Kind::Reach(ref condition) => (Some(condition.clone()), (0, 0, false)),
        _ => unreachable!(),
    };
    let mut route = Route::Unknown;
    let question = Question::Route {
        program: trace.machine.program.clone().into(),
        settings: challenge.open.settings,
        schedule: trace.schedule(),
        reach,
        wait,
    };
    service::answer(&question, &mut |reply| {
        route = if let Reply::Route(route) = reply {
            route
        } else {
            panic!("{reply:?}")
        }
    });
    route
}

fn start(challenge: &Challenge) -> Trace {
    let source = challenge.source().unwrap();
    Trace::new(
        Machine::load(source, challenge.open.settings)
            .unwrap()
            .into(),
        source.into(),
        0,
        3,
    )
}

const ANSWERS: [(&str, bool); 10] = [
    ("race/seven", false),
    ("promises/progress", true),
    ("turns/safe", true),
    ("flags/polite", false),
    ("proof/flag", false),
    ("proof/turn", true),
    ("proof/last", false),
    ("interrupts/one", true),
    ("atomics/counter", false),
    ("starvation/peterson", true),
];

#[test]
fn every_challenge_can_be_won_and_a_wrong_attempt_is_refused() {
    for (name, text) in lessons() {
        let lesson = Lesson::parse(&text).unwrap_or_else(|why| panic!("{name}: {why}"));
        assert!(lesson.challenges().count() > 0);
        for challenge in lesson.challenges() {
            let (id, source, mut trace) = (
                format!("{name}/{}", challenge.id),
                challenge.source().unwrap(),
                start(challenge),
            );
            assert!(challenge.is_set_on(&trace), "{id}");
            match &challenge.kind {
                Kind::Reach(_) | Kind::Wait { .. } => {
                    let goal = challenge.goal(&trace.machine).unwrap().unwrap();
                    let mut alone = trace.clone();
                    (0..3).for_each(|_| _ = alone.push(Choice::Step(0)));
                    assert!(!lesson::judge(&goal, &alone, alone.steps.len()).1, "{id}");
                    // One hint at a time, as a student would take them.
                    while !lesson::judge(&goal, &trace, trace.steps.len()).1 {
                        let Route::Found(choices) = hint(challenge, &trace) else {
                            panic!("{id}")
                        };
                        trace.push(choices[0]).unwrap();
                        assert!(trace.steps.len() < 40, "{id}");
                    }
                }
                Kind::Predict(_) | Kind::Possible(_) => {
                    let reach = if let Kind::Possible(condition) = &challenge.kind {
                        condition
                    } else {
                        ""
                    };
                    let expected = ANSWERS
                        .iter()
                        .find(|answer| answer.0 == id)
                        .unwrap_or_else(|| panic!("{id}"))
                        .1;
                    assert_eq!(
                        challenge.answer(&ask(source, &challenge.open, reach)),
                        Some(expected),
                        "{id}"
                    );
                }
                Kind::Repair(_) => {
                    let flaw = |source: &str| {
                        challenge.flaw(
                            &Machine::load(source, challenge.open.settings).unwrap(),
                            &ask(source, &challenge.open, ""),
                        )
                    };
                    assert_eq!(
                        flaw(&read(&format!("repairs/{}.lock", id.replace('/', "-")))),
                        None,
                        "{id}"
                    );
                    let only_one = "shared int x; process a { while (true) { critical_section(); remainder_section(); } } process b { while (true) x = 1; }";
                    for cheat in [source, "shared int x; process P(i) { x = 1; }", only_one] {
                        assert!(flaw(cheat).is_some(), "{id}: {cheat}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_hint_says_when_the_goal_is_out_of_reach() {
    let lesson = Lesson::parse(&lessons()[0].1).unwrap();
    let challenge = lesson.challenges().next().unwrap();
    assert_eq!(
        hint(challenge, &trace("counter-race", "", "0,0")),
        Route::Impossible
    );
}

/// A link's title, such as "bounded_waiting 3", is a claim about the program that it opens.
#[test]
fn every_link_opens_and_every_claim_is_true() {
    let mut claims = 0;
    for (name, text) in lessons() {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        for target in text.split("](#").skip(1) {
            let titled = target
                .split_once(' ')
                .filter(|(_, rest)| rest.starts_with('"'));
            let (link, problems) = Link::parse(
                titled.map_or(target.split(')').next().unwrap(), |(fragment, _)| fragment),
            );
            assert_eq!(problems, [""; 0], "{name}");
            let Some((subject, stated)) =
                titled.and_then(|(_, rest)| rest.split('"').nth(1)?.split_once(' '))
            else {
                continue;
            };
            let report = ask(link.algorithm.unwrap().code(), &link, &link.reach);
            let found = match Property::ALL
                .iter()
                .find(|property| property.key() == subject)
                .map(|property| report.lock.as_ref().unwrap().answer(*property))
            {
                Some(answer) => answer
                    .bound
                    .map(|bound| bound.to_string())
                    .or(answer.kind.map(|kind| kind.name().into()))
                    .unwrap_or(answer.verdict.name().into()),
                None if subject == "outcomes" => report.outcomes.unwrap().len().to_string(),
                None => if report.reach.unwrap().is_some() {
                    "possible"
                } else {
                    "never"
                }
                .into(),
            };
            assert_eq!(found, stated, "{name}: {subject}");
            claims += 1;
        }
    }
    assert!(claims >= 25, "{claims}");
}

#[test]
fn a_lecturers_slip_is_named_with_its_line() {
    let cases = [
        ("task: x\nopen: algorithm=peterson", "it needs one of"),
        (
            "task: x\nopen: algorithm=petersen\nreach: turn",
            "did you mean `peterson`",
        ),
        ("task: x\nopen: algorithm=peterson\nreach: trun", "`trun`"),
    ];
    for (block, words) in cases {
        let why = Lesson::parse(&format!(
            "\u{feff}# Mine\r\n\r\n```challenge\r\n{block}\r\n```"
        ))
        .unwrap_err();
        assert!(why.contains("line 3") && why.contains(words), "{why}");
    }
}
