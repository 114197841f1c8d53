//! The tables of Pan, Xu and Li, from typed formulas to JSON.
//!
//! The 1D errors are those of an independent solver. They agree with the printed ones, except for
//! Example 3, whose printed table the stated problem does not give.

use serde_json::Value;

use crate::support::assert_close;
use crate::support::command::jumpwise;

/// u, β on each side; σ; α.
fn study(problem: [&str; 6], more: &[&str]) -> Value {
    let flags = ["--u-left", "--u-right", "--beta-left", "--beta-right", "--sigma", "--alpha"];
    let arguments: Vec<&str> = flags.into_iter().zip(problem).flat_map(<[&str; 2]>::from).collect();
    jumpwise(&[&["mms", "--format", "json"], arguments.as_slice(), more].concat()).exits(0).study()
}

#[track_caller]
fn assert_column(study: &Value, key: &str, expected: &[f64], relative: f64) {
    let rows = study["rows"].as_array().unwrap();
    assert_eq!(rows.len(), expected.len());
    rows.iter()
        .zip(expected)
        .for_each(|(row, &expected)| assert_close(row[key].as_f64().unwrap(), expected, relative));
}

#[track_caller]
fn assert_average(study: &Value, expected: f64) {
    assert!(
        (study["average_order"].as_f64().unwrap() - expected).abs() < 1e-4,
        "{}",
        study["average_order"]
    );
}

#[test]
fn example_1() {
    let study = study(["sin(5*x)", "cos(3*x)", "1+x^2", "log(2+x)", "0", "1/3"], &[]);
    assert_column(
        &study,
        "error_max",
        &[
            2.71328e-3, 4.05816e-4, 1.80063e-4, 2.50430e-5, 1.14183e-5, 1.56027e-6, 7.16218e-7,
            9.74398e-8,
        ],
        2e-4,
    );
    assert_column(
        &study,
        "t_left",
        &[4.5144, 0.38603, 4.5277, 0.34366, 4.5354, 0.33574, 4.5376, 0.33394],
        5e-5,
    );
    assert_column(
        &study,
        "t_right",
        &[-6.2990, -0.26182, -6.3423, -0.24413, -6.3510, -0.23962, -6.3531, -0.23848],
        5e-5,
    );
    assert_average(&study, 2.1093);
}

#[test]
fn example_1_with_short_waves() {
    let study = study(["sin(30*x)", "cos(25*x)", "1+x^2", "log(2+x)", "0", "1/3"], &[]);
    assert_column(
        &study,
        "error_max",
        &[
            8.54153e-1, 1.47025e-1, 5.36858e-2, 9.17498e-3, 3.32776e-3, 5.72229e-4, 2.07425e-4,
            3.57418e-5,
        ],
        2e-4,
    );
    assert_average(&study, 2.0778);
}

#[test]
fn example_2_with_a_mild_contrast() {
    let study = study(["sin(5*x)", "cos(3*x)", "1.5", "3", "0", "1/3"], &[]);
    assert_column(
        &study,
        "error_max",
        &[
            4.34337e-3, 2.30051e-4, 2.84382e-4, 1.41465e-5, 1.79708e-5, 8.80682e-7, 1.12623e-6,
            5.49894e-8,
        ],
        2e-4,
    );
    assert_average(&study, 2.3242);
}

#[test]
fn example_2_with_the_large_beta_on_the_left() {
    let study = study(["sin(5*x)", "cos(3*x)", "2000", "1.5", "0", "1/3"], &[]);
    assert_column(
        &study,
        "error_max",
        &[
            2.79669e-3, 4.94633e-4, 1.64321e-4, 3.03751e-5, 1.00945e-5, 1.89014e-6, 6.28117e-7,
            1.18005e-7,
        ],
        2e-4,
    );
    assert_average(&study, 2.0761);
}

#[test]
fn example_2_with_the_large_beta_on_the_right() {
    let study = study(["sin(5*x)", "cos(3*x)", "1.5", "2000", "0", "1/3"], &[]);
    assert_column(
        &study,
        "error_max",
        &[
            6.39336e-3, 2.33911e-4, 4.12449e-4, 1.45514e-5, 2.59637e-5, 9.08321e-7, 1.62557e-6,
            5.67519e-8,
        ],
        2e-4,
    );
    assert_average(&study, 2.3974);
}

#[test]
fn example_3() {
    let study = study(["x^2", "x^4", "1+x^2", "1.1", "x", "5/9"], &[]);
    assert_column(
        &study,
        "error_max",
        &[
            1.02190e-3, 1.02367e-4, 8.53929e-5, 1.39286e-5, 1.31540e-6, 1.30953e-6, 2.54890e-7,
            2.53262e-8,
        ],
        2e-4,
    );
    assert_average(&study, 2.1858);
}

#[test]
fn the_2d_example() {
    let study = study(
        ["sin(5*x)*cos(y)", "cos(3*x)*cos(y)", "1.5", "3", "0", "1/3"],
        &["--grids", "16,32,64,128,256,512,1024"],
    );
    assert_column(
        &study,
        "error_max",
        &[3.0436e-3, 3.8852e-3, 1.7794e-4, 2.5518e-4, 1.0953e-5, 1.6136e-5, 6.8190e-7],
        3e-4,
    );
    assert_average(&study, 2.0207);
}

#[test]
fn the_analysis_holds() {
    for problem in [
        ["sin(5x)", "cos(3x)", "1+x^2", "log(2+x)", "0", "1/3"],
        ["exp(2x)", "1/(1+x)", "0.5", "4+x", "2", "0.3"],
    ] {
        let study = study(problem, &["--explain"]);
        let rows = study["explain"].as_array().unwrap();
        let column = |key: &str, power: i32| -> Vec<f64> {
            rows.iter()
                .map(|row| row[key].as_f64().unwrap() / row["h"].as_f64().unwrap().powi(power))
                .collect()
        };
        // The finer four grids have the phases of the coarser four, and a wrong power of h would change these 16-fold.
        let steady = |values: Vec<f64>| {
            let [coarse, fine] = [&values[..4], &values[4..]]
                .map(|half| crate::support::largest(half.iter().copied()));
            (0.25..4.0).contains(&(fine / coarse))
        };
        for side in ["t_left", "t_right"] {
            let predicted = column(&format!("predicted_{side}"), 1);
            assert!(steady(column(side, 0)));
            assert!(steady(
                column(side, 1)
                    .iter()
                    .zip(predicted)
                    .map(|(measured, predicted)| measured - predicted)
                    .collect()
            ));
        }
        assert!(steady(column("weighted_sum", 2)));
        assert!(
            steady(column("effect_left", 1))
                && steady(column("effect_right", 1))
                && steady(column("effect_sum", 2))
        );
        assert!(column("green_error", 0).iter().all(|&error| error < 1e-14));
    }
}
