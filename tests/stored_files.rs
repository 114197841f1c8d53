//! Files that a release wrote or read. Every later release must open them whole, so add to
//! `tests/data/format-*`, and never change what is there.

use jumpwise::formulas::{Case, Deriver};
use polars::prelude::{ParquetReader, SerReader};
use serde_json::Value;

use crate::support::assert_close;
use crate::support::command::{Folder, Run, jumpwise, repository};

fn stored(command: &str, name: &str, flags: &[&str]) -> Run {
    jumpwise(
        &[
            &[
                command,
                repository("tests/data/format-1").join(name).to_str().unwrap(),
                "--format",
                "json",
            ],
            flags,
        ]
        .concat(),
    )
}

fn stored_json(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(repository("tests/data/format-1").join(name)).unwrap())
        .unwrap()
}

/// Every field of `old` is in `new`, with the same kind of value.
fn keeps_fields(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps_fields(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.is_empty() || new.first().is_some_and(|new| keeps_fields(&old[0], new))
        }
        _ => old.is_null() || std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

/// Every value of `old` is in `new`, but for rounding and the wording of reasons.
fn holds(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => {
            old.iter().all(|(key, old)| key == "reason" || holds(old, &new[key]))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| holds(old, new))
        }
        _ => match old.as_f64().zip(new.as_f64()) {
            Some((old, new)) => (old - new).abs() <= 1e-9 * old.abs(),
            None => old == new,
        },
    }
}

#[test]
fn result_files_open_whole() {
    let written = &stored_json("result.json")["studies"][0];
    for name in ["result.json", "result.csv", "result.parquet"] {
        let read = stored("order", name, &[]).exits(0).study();
        for key in ["name", "verdict", "scheme", "problem", "tolerance", "probes"] {
            assert_eq!(read[key], written[key], "{name}: {key}");
        }
        let errors = |study: &Value| {
            study["rows"]
                .as_array()
                .unwrap()
                .iter()
                .map(|row| row["error_max"].clone())
                .collect::<Vec<_>>()
        };
        assert_eq!(errors(&read), errors(written));
    }
}

/// The verdicts are judged again, so they may change. What was measured may not.
#[test]
fn norms_time_diagnosis_and_blind_spots_open_whole() {
    let written = stored_json("in-time.json");
    let written = written["studies"].as_array().unwrap();
    assert!(
        written[0]["norms"].as_array().unwrap().len() == 4 && written[0]["in_time"].is_object()
    );
    assert!(written[1]["diagnosis"].is_object() && written[1]["blind_spots"][0].is_object());
    for name in ["in-time.json", "in-time.csv", "in-time.parquet"] {
        let read = stored("order", name, &[]).exits(1).json();
        for (index, written) in written.iter().enumerate() {
            let read = &read["studies"][index];
            assert!(keeps_fields(written, read), "{name}");
            for key in [
                "/rows",
                "/probes",
                "/in_time/rows",
                "/problem",
                "/diagnosis",
                "/blind_spots",
                "/norms/2/expected_order",
            ] {
                let is_kept =
                    written.pointer(key).is_none_or(|old| holds(old, read.pointer(key).unwrap()));
                assert!(is_kept, "{name}: {key}");
            }
        }
    }
}

#[test]
fn a_study_of_results_on_any_mesh_opens_whole() {
    let written = &stored_json("any-mesh.json")["studies"][0];
    assert!(written["rows"][0]["points"].is_number() && written["not_checked"][0].is_object());
    let read = stored("order", "any-mesh.json", &[]).exits(0).study();
    for key in ["rows", "problem", "not_checked"] {
        assert!(holds(&written[key], &read[key]), "{key}");
    }
}

#[test]
fn a_solve_that_steps_over_its_data_keeps_its_fields() {
    let written = stored_json("unresolved.json");
    let folder = Folder::new().with("narrow.toml", written["problem"]["case"].as_str().unwrap());
    let now = folder.jumpwise(&["solve", "narrow.toml", "--n", "4", "--format", "json"]).exits(3);
    assert!(keeps_fields(&written, &now.json()) && now.json()["error_estimate"].is_null());
}

#[test]
fn files_of_gci_open_whole() {
    let written = &stored_json("gci.json")["series"];
    for name in ["gci.json", "gci.csv", "gci.parquet"] {
        assert!(holds(written, &stored("gci", name, &[]).exits(3).json()["series"]), "{name}");
    }
}

#[test]
fn the_case_file_gives_the_stored_result() {
    let written = stored_json("result.json");
    let recorded =
        Folder::new().with("case.toml", written["studies"][0]["problem"]["case"].as_str().unwrap());
    for run in [
        stored("mms", "case.toml", &[]),
        recorded.jumpwise(&["mms", "case.toml", "--format", "json"]),
    ] {
        let now = run.exits(0).json();
        assert!(keeps_fields(&written, &now));
        let finest =
            |document: &Value| document["studies"][0]["rows"][3]["error_max"].as_f64().unwrap();
        assert_close(finest(&now), finest(&written), 1e-6);
    }
}

/// Its data were worked out apart from any derivation, so a key that changed its meaning would
/// contradict them.
#[test]
fn a_case_with_the_whole_equation_keeps_its_meaning() {
    let case = Case::read(&repository("tests/data/format-1/equation.toml")).unwrap();
    let study = case.study();
    assert_eq!((study.expect_order, study.time_order), (Some(3.0), Some(1.0)));
    assert_eq!((study.any_shape, study.negligible), (Some(true), Some(1e-9)));

    let contradicted = |text: &str| {
        let model = Case::parse("saved", text).unwrap().derive(&Deriver::chain_rule()).unwrap();
        assert!(model.is_periodic() && model.boundaries[4].is_rim());
        model.contradictions.into_iter().map(|found| found.item).collect::<Vec<_>>()
    };
    let saved = case.to_toml();
    assert_eq!(contradicted(&saved), [""; 0]);
    assert_eq!(contradicted(&saved.replace("conservative = true", "")), ["f in layer 1"]);
}

#[test]
fn a_case_for_solve_gives_the_stored_solution() {
    let (written, now) = (
        stored_json("solution.json"),
        stored("solve", "data.toml", &["--n", "6x4"]).exits(0).json(),
    );
    assert!(keeps_fields(&written, &now));
    let parquet = ParquetReader::new(
        std::fs::File::open(repository("tests/data/format-1/solution.parquet")).unwrap(),
    )
    .finish()
    .unwrap();
    assert_eq!(parquet.height(), 35);
    for (index, u) in parquet["u"].f64().unwrap().into_no_null_iter().enumerate() {
        assert_eq!(written["u"][index], u);
        assert_close(now["u"][index].as_f64().unwrap(), u, 1e-3);
    }
}
