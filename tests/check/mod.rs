//! `jumpwise check`, on correct and defective solvers.

mod command;
mod defects;
mod third_party;

use serde_json::Value;

use crate::support::command::{Folder, PROGRAM, Run, repository, run};

/// Checks a solver, given as a path in the repository, with a defect planted in it.
fn check_with(solver: &str, defect: &str, flags: &str) -> Run {
    let solver = repository(solver);
    let mut arguments = vec!["check", "--derive-with=chain-rule", "--format=json", "--solver"];
    arguments.extend([solver.to_str().unwrap()].into_iter().chain(flags.split_whitespace()));
    let folder = Folder::new();
    let mut command = folder.command(PROGRAM, &arguments);
    run(command.env("DEFECT", defect).env("PYTHONDONTWRITEBYTECODE", "1"))
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

fn checks(result: &Value) -> &[Value] {
    result["checks"].as_array().unwrap()
}

fn line<'a>(result: &'a Value, feature: &str) -> &'a Value {
    checks(result).iter().find(|check| check["feature"] == feature).unwrap()
}

fn skipped(result: &Value) -> Vec<&str> {
    let skipped = checks(result).iter().filter(|check| check["verdict"] == "skipped");
    skipped.map(|check| check["feature"].as_str().unwrap()).collect()
}

/// It passes, and skips just these features.
#[track_caller]
fn assert_passes(run: Run, skips: &[&str]) -> Value {
    let result = run.exits(0).json();
    assert_eq!((&result["verdict"], skipped(&result)), (&"pass".into(), skips.to_vec()));
    result
}

#[track_caller]
fn assert_blames(run: Run, features: &[&str]) -> Value {
    let result = run.exits(1).json();
    assert_eq!(strings(&result["blame"]), features, "{result:#}");
    result
}
