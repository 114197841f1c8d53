mod changes;
#[cfg(feature = "symbolica")]
mod confirming;
mod contradictions;
mod curves;
mod equation;
mod limits;
mod messages;
mod reading;
mod solving;
mod time;

use crate::{Case, Deriver, Error, Model};

#[track_caller]
fn case(text: &str) -> Case {
    Case::parse("case.toml", text).unwrap_or_else(|error| panic!("{}\n{text}", drawn(&error)))
}

#[track_caller]
pub(crate) fn derived(text: &str) -> Model {
    let model = case(text).derive(&Deriver::in_process());
    model.unwrap_or_else(|error| panic!("{}\n{text}", drawn(&error)))
}

#[track_caller]
pub(crate) fn stated(text: &str) -> Model {
    case(text).as_stated().unwrap_or_else(|error| panic!("{}\n{text}", drawn(&error)))
}

/// The message, the line with its span between ⟦ and ⟧, and the help.
pub(crate) fn drawn(error: &Error) -> String {
    let mut text = format!("{error}\n");
    if let Some(place) = error.place() {
        let before = place.text[..place.span.start].rsplit('\n').next().unwrap();
        let after = place.text[place.span.end..].split('\n').next().unwrap();
        let (origin, line, span) = (&place.origin, place.line(), &place.text[place.span.clone()]);
        text += &format!("  {origin}:{line}: {before}⟦{span}⟧{after}\n");
    }
    if let Some(help) = error.help() {
        text += &format!("  help: {help}\n");
    }
    text
}

pub(crate) fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../../../../snapshots", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!(name, text);
    });
}
