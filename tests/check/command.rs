//! The command's flags, words and files, with our own solver and with small programs.

use serde_json::Value;

use super::{assert_blames, assert_passes, checks, line, skipped};
use crate::support::command::{Folder, Run, jumpwise};

fn check_in(folder: &Folder, flags: &str) -> Run {
    let words = shell_words::split(flags).unwrap();
    let words = words.iter().map(String::as_str);
    folder.jumpwise(
        &["check", "--derive-with=chain-rule"].into_iter().chain(words).collect::<Vec<_>>(),
    )
}

fn check(flags: &str) -> Run {
    check_in(&Folder::new(), flags)
}

fn grids(result: &Value) -> impl Iterator<Item = u64> {
    let problems = checks(result).iter().flat_map(|check| check["problems"].as_array().unwrap());
    problems.flat_map(|problem| problem["grids"].as_array().unwrap()).map(|n| n.as_u64().unwrap())
}

#[test]
fn our_solver_passes_flat_curved_and_in_time() {
    let result = assert_passes(check("--transient --also nonlinear --format json"), &[]);
    assert_eq!((checks(&result).len(), &result["schema"]), (15, &1.into()));
    let result = assert_passes(check("--dimension 2 --format json"), &[]);
    assert!(grids(&result).all(|n| n <= 64));
    assert_passes(check("--dimension 2 --curved --format json"), &[]);
}

#[test]
fn all_the_checks_in_3d_have_fewer_cells_than_the_grids_of_one_study() {
    let result = assert_passes(check("--dimension 3 --format json"), &[]);
    assert!(grids(&result).all(|n| n <= 32));
    let cells: u64 = grids(&result).map(|n| n.pow(3)).sum();
    assert!(cells < [16u64, 32, 64, 128].iter().map(|n| n.pow(3)).sum::<u64>(), "{cells}");
}

#[test]
fn our_lesser_schemes_fail_at_the_contrast_and_the_printed_command_fails_too() {
    assert_blames(check("--scheme classical --format json"), &["contrast"]);
    let flags = "--scheme uncorrected --dimension 2 --curved --only plain,contrast --format json";
    assert_blames(check(flags), &["contrast"]);
    let run = check("--scheme arithmetic").exits(1).says("The feature at fault is contrast.");
    let run = run.says("follows from contrast");
    let command =
        run.stdout.lines().find_map(|line| line.strip_prefix("Repeat it with: jumpwise "));
    jumpwise(&command.unwrap().split(' ').collect::<Vec<_>>()).exits(1).says("\nfail: ");
}

#[test]
fn a_check_is_a_case_file_and_own_cases_are_added() {
    let text = jumpwise(&["cases", "check:1d:sigma:x-early"]).exits(0).says("sigma = 20").stdout;
    let folder = Folder::new().with("more/mine.toml", text);
    let result = assert_passes(check_in(&folder, "more --only plain --format json"), &[]);
    assert_eq!(checks(&result).len(), 2);
    let result = check_in(&folder, "more --only plain --scheme arithmetic --format json");
    let result = assert_blames(result, &["mine"]);
    assert!(line(&result, "mine")["command"].as_str().unwrap().contains(" more/mine.toml "));
    for name in
        ["check:1d:jump", "check:1d:neumann-top", "check:4d:plain", "check:1d:plain:order=99"]
    {
        jumpwise(&["cases", name]).exits(2).says("there is no");
    }
}

#[test]
fn what_is_skipped_is_listed_and_a_thin_run_says_so() {
    let result = check("--no-jumps --skip robin --also advection --format json").exits(0).json();
    assert_eq!(skipped(&result), ["robin", "jump", "flux-jump", "advection"]);
    assert!(!line(&result, "general")["case"].as_str().unwrap().contains("robin"));
    check("--no-jumps").says("Not tested: jump and flux-jump (--no-jumps).");
    check("--skip general").exits(0).says("proves little without general");
    check("--only general").exits(0).says("proves little");
    check("--only plain --skip plain").exits(3).says("nothing is known");
}

#[test]
#[cfg(unix)]
fn a_solver_that_skips_everything_does_not_pass() {
    let folder = Folder::new().with("no.sh", "echo 'not <yet>' >&2; exit 77");
    let flags = "--solver 'sh no.sh {problem.toml} {n} {out}' --only plain,sigma --out r.xml";
    check_in(&folder, flags).exits(3).says("not <yet>");
    let xml = folder.read("r.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let count = |name: &str| xml.descendants().filter(|node| node.has_tag_name(name)).count();
    assert_eq!([count("skipped"), count("failure")], [2, 1]);
}

#[test]
fn the_files_hold_each_feature() {
    let folder = Folder::new();
    let flags = "--scheme arithmetic --no-jumps --out r.xml --out r.html --out r.csv --out r.svg";
    check_in(&folder, flags).exits(1);
    let xml = folder.read("r.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let tests: Vec<_> = xml.descendants().filter(|node| node.has_tag_name("testcase")).collect();
    let has = |name: &str, part: &str| {
        let test = tests.iter().find(|test| test.attribute("name") == Some(name)).unwrap();
        test.children().any(|child| child.has_tag_name(part))
    };
    assert_eq!(tests.len(), 12);
    assert!(has("contrast", "failure") && has("jump", "skipped") && !has("plain", "failure"));
    assert!(folder.read("r.html").contains("The feature at fault is contrast."));
    assert_eq!(folder.read("r.csv").lines().count(), 13);
    roxmltree::Document::parse(&folder.read("r.svg")).unwrap();
}

#[test]
fn bad_flags_are_refused() {
    check("--curved").exits(2).says("--dimension 2 or 3");
    check("--along y").exits(2).says("no such axis");
    check("--only sigam").exits(2).says("sigma");
    check("--expect-order time=0").exits(2).says("above 0");
    check("--solver 'true {n} {out}'").exits(2).says("must be told each problem");
}
