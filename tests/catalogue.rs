//! Every file in `mms/cases/` passes, and has a snapshot.

use std::fmt::Write;

use crate::support::command::{jumpwise, repository, snapshot};
use crate::support::{assert_close, largest};

fn names_on_disk() -> Vec<String> {
    let paths = repository("mms/cases").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let cases = paths.filter(|path| path.extension().is_some_and(|extension| extension == "toml"));
    let mut names: Vec<String> =
        cases.map(|path| path.file_stem().unwrap().to_str().unwrap().into()).collect();
    names.sort();
    names
}

#[test]
fn every_case_passes_and_matches_its_snapshot() {
    let run = jumpwise(&["mms", repository("mms/cases").to_str().unwrap(), "--format", "json"]);
    let studies = run.json()["studies"].as_array().unwrap().clone();
    assert_eq!(studies.len(), names_on_disk().len());
    for study in studies {
        let (name, verdict) = (study["name"].as_str().unwrap(), study["verdict"].as_str().unwrap());
        assert!(
            verdict == "pass" || verdict == "exact",
            "{name} is {verdict}: {}",
            study["reason"]
        );
        let mut text = format!("{verdict}\n");
        for layer in study["problem"]["layers"].as_array().unwrap() {
            writeln!(text, "f = {}", layer["f"].as_str().unwrap()).unwrap();
        }
        // Near round-off, the digits differ between processors.
        let number = |row: &serde_json::Value, key: &str| row[key].as_f64().unwrap_or(0.0);
        for row in study["rows"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|row| number(row, "error_max") > 1e3 * number(row, "round_off"))
        {
            writeln!(text, "N = {}: {:.2e}", row["n"], number(row, "error_max")).unwrap();
        }
        snapshot(&format!("catalogue-{name}"), &text);
    }
}

#[test]
fn every_case_is_built_in_and_listed() {
    let mut listed: Vec<String> = jumpwise(&["cases"])
        .exits(0)
        .stdout
        .lines()
        .map(|line| line.split(' ').next().unwrap().into())
        .collect();
    listed.sort();
    assert_eq!(listed, names_on_disk());
}

/// The three values come from Kirchhoff's transform, which makes each layer linear.
#[test]
fn the_furnace_wall_gives_its_flux_and_its_two_temperatures() {
    let solved =
        jumpwise(&["solve", "furnace-wall", "--n", "4000", "--format", "json"]).exits(0).json();
    let number = |pointer| solved.pointer(pointer).unwrap().as_f64().unwrap();
    assert_close(-number("/interfaces/0/flux_left"), 1_721.999_38, 1e-6);
    assert_close(number("/interfaces/0/u_left"), 1_184.454_05, 1e-6);
    assert_close(number("/u/4000"), 396.653_01, 1e-6);
}

/// The bounds are 1.5 times the errors of a separate program, which iterated on the coefficients.
#[test]
fn the_nonlinear_layers_are_as_accurate_as_a_fixed_point_iteration() {
    let grids = ["--grids", "31,61,121,241,481", "--derive-with", "chain-rule", "--format", "json"];
    let study = jumpwise(&[&["mms", "nonlinear-layers"], &grids[..]].concat()).exits(0).study();
    for (index, theirs) in [2.19e-3, 5.80e-4, 1.49e-4, 3.79e-5, 9.53e-6].into_iter().enumerate() {
        let ours = study["rows"][index]["error_max"].as_f64().unwrap();
        assert!(ours <= 1.5 * theirs, "{ours} against {theirs}");
    }
}

#[test]
fn the_insulated_wire_converges_from_its_data_alone() {
    let published = |r: f64| {
        if r <= 2.0 {
            0.894_300_070_420_221 - 5.0 * r * r / 404.0
        } else {
            10.0 / 21.0 + 10.0 / 11.0 * (3.0 / r).ln()
        }
    };
    let wire = repository("tests/data/wire.toml");
    // These grids give the interface the same phase.
    let errors = ["40", "160", "640"].map(|n| {
        let rows = jumpwise(&["solve", wire.to_str().unwrap(), "--n", n, "--format", "csv"])
            .exits(0)
            .numbers();
        assert!(
            largest(
                rows.iter()
                    .map(|row| row[2] + if row[0] <= 2.0 { 2.5 * row[0] } else { 10.0 / row[0] })
            ) < 1e-12
        );
        largest(rows.iter().map(|row| row[1] - published(row[0])))
    });
    assert!(
        errors.windows(2).all(|pair| ((pair[0] / pair[1]).log(4.0) - 2.0).abs() < 0.05),
        "{errors:?}"
    );
}
