//! The two derivations, and their comparison.

use jumpwise::formulas::Deriver;

use crate::support::assert_close;
use crate::support::command::{Folder, jumpwise, repository};

/// The values of `--derive-with` that this build takes.
fn derivations() -> impl Iterator<Item = &'static str> {
    Deriver::HAS_SYMBOLICA.then_some("symbolica").into_iter().chain(["chain-rule"])
}

#[test]
fn each_derivation_gives_a_tilted_plane_its_flux_jump() {
    let problem = ["--level-set", "x - y/2 - 0.11", "--domain", "-1,1", "--beta-right", "50"];
    for derivation in derivations() {
        let command = ["derive", "--derive-with", derivation, "--u-left", "x", "--u-right", "y"];
        let run = jumpwise(&[&command[..], &problem].concat()).exits(0);
        let line = run.stdout.lines().find(|line| line.contains("[βu_n]")).unwrap();
        assert_close(
            line.rsplit(' ').next().unwrap().parse().unwrap(),
            -52.0 / 5_f64.sqrt(),
            1e-14,
        );
        if derivation == "chain-rule" {
            assert_eq!(run.stderr, "");
        }
    }
}

#[test]
fn symbolica_can_be_asked_for_only_where_it_is_built_in() {
    let run = jumpwise(&["derive", "example-1", "--derive-with", "symbolica"]);
    match Deriver::HAS_SYMBOLICA {
        true => run.exits(0),
        false => run.exits(2).says("has no Symbolica"),
    };
}

#[test]
fn a_stated_source_of_the_wrong_sign_is_named_as_that() {
    let folder = Folder::new().with("rod.toml", "[[layer]]\nu = 'x^3'\nbeta = 1\nf = '-6x'");
    let run = folder.jumpwise(&["mms", "rod.toml", "--derive-with", "chain-rule"]).exits(1);
    run.says("as -6 at x = 1, but u gives 6*x = 6.").says("They differ only in sign.");
}

#[test]
#[ignore = "runs the catalogue twice"]
fn the_catalogue_gets_the_same_verdicts_from_each_derivation() {
    let cases = repository("mms/cases");
    let verdicts = |derivation| {
        let command =
            ["mms", cases.to_str().unwrap(), "--format", "json", "--derive-with", derivation];
        let studies = jumpwise(&command).exits(0).json()["studies"].as_array().unwrap().clone();
        studies.iter().map(|study| format!("{}: {}", study["name"], study["verdict"])).collect()
    };
    let all: Vec<Vec<String>> = derivations().map(verdicts).collect();
    assert!(all[0].len() > 20 && all.iter().all(|verdicts| *verdicts == all[0]), "{all:?}");
}
