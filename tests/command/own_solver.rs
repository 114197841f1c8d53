//! `jumpwise solve` stands in for the user's program, so that these need nothing but Rust.

use crate::support::command::{Folder, PROGRAM, Run, jumpwise};

fn verify(problem: &[&str], solver_flags: &str, flags: &[&str]) -> Run {
    let folder = Folder::new()
        .with("my data.toml", jumpwise(&[&["derive", "--to", "toml"], problem].concat()).stdout);
    let solver = format!("'{PROGRAM}' solve 'my data.toml' --n {{n}} --format csv {solver_flags}");
    folder.jumpwise(&[&["mms", "--solver", &solver], problem, flags].concat())
}

#[test]
fn a_correct_program_passes_and_a_wrong_one_fails() {
    let study = verify(&[], "", &["--jobs", "3", "--format", "json"]).exits(0).study();
    crate::support::assert_close(study["rows"][0]["error_max"].as_f64().unwrap(), 2.71328e-3, 2e-4);
    assert!(study["probes"].as_array().unwrap().len() >= 12);
    verify(&[], "--scheme classical", &[]).exits(1).says("stalls");
    verify(&["--u-left", "sin(5x)cos(y)"], "", &["--grids", "16,32,64,128"]).exits(0);
}

#[test]
fn extra_grids_can_be_turned_off() {
    let study = verify(&[], "", &["--no-probes", "--format", "json"]).exits(0).study();
    assert!(study["probes"].as_array().unwrap().is_empty());
}

#[test]
fn a_program_that_cannot_start_is_bad_usage() {
    jumpwise(&["mms", "--solver", "./no-such-solver {n} {out}"]).exits(2).says("no-such-solver");
}

#[cfg(unix)]
#[test]
fn a_program_that_misbehaves_fails_with_its_messages() {
    for (script, phrase) in [
        ("echo out of licences >&2; exit 7", "out of licences"),
        ("kill -SEGV $$", "signal"),
        ("echo iterating >&2; sleep 60", "time limit"),
        ("echo wrote elsewhere >&2", "wrote elsewhere"),
        (": > $2", "empty"),
        ("echo pivot is zero >&2; echo 0.5 nan > $2", "pivot is zero"),
        ("printf '0 0\\n1 -0.9899924966004454\\n' > $2", "does not cover"),
    ] {
        let folder = Folder::new().with("solver.sh", script);
        let run = folder
            .jumpwise(&[
                "mms",
                "--solver",
                "sh solver.sh {n} {out}",
                "--timeout",
                "2",
                "--format",
                "json",
            ])
            .exits(1)
            .says(phrase);
        assert_eq!(run.study()["rows"].as_array().unwrap().len(), 8);
    }
}

#[cfg(unix)]
#[test]
fn few_printed_digits_are_set_aside_and_never_exact() {
    let case = "[[layer]]\nu = 'sin(3x)'\nbeta = 1";
    let printing = |error: &str| {
        let script = format!(
            "BEGIN {{ for (i = 0; i <= n; i++) printf \"%.6e %.6e\\n\", i / n, sin(3 * i / n) + {error} }}"
        );
        Folder::new().with("case.toml", case).with("s.awk", script).jumpwise(&[
            "mms",
            "case.toml",
            "--solver",
            "awk -v n={n} -f s.awk",
        ])
    };
    printing("1 / n / n").exits(0).says("7 printed digits");
    printing("0").exits(3).says("7 printed digits");
    printing("0.01 / n").exits(1);
}
