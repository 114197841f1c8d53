//! Convergence tables and solvers' outputs.

use crate::in_memory::InMemory;
use crate::table::convergence::{self, Choices, Content};
use crate::table::samples::{self, Points, Samples, Wanted};

/// A table is refused with a message, or it keeps the promises of its reader.
pub fn check_table(bytes: &[u8]) {
    let all = [
        Choices::default(),
        Choices { content: Content::Values, ..Choices::default() },
        Choices { dimension: Some(2), ignore_rates: true, ..Choices::default() },
        Choices { ratio: Some(2.0), columns: vec!["2".into()], ..Choices::default() },
    ];
    check_readings(bytes, &all);
}

/// The same, with the input's first line for `--line`.
pub fn check_line(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let Some((shapes, log)) = text.split_once('\n') else { return };
    let lines = shapes.split('\t').map(String::from).collect();
    check_readings(log.as_bytes(), &[Choices { lines, ..Choices::default() }]);
}

fn check_readings(bytes: &[u8], all: &[Choices]) {
    for choices in all {
        let found = convergence::read(bytes, choices);
        let found = found.inspect_err(|error| assert!(!error.to_string().is_empty()));
        let Ok(found) = found else { continue };
        assert!(!found.is_empty());
        for (index, series) in found.iter().enumerate() {
            let (h, values) = (&series.h, &series.values);
            assert!(h.iter().all(|&h| h > 0.0 && h.is_finite()), "{series:?}");
            assert!(h.is_sorted_by(|coarse, fine| coarse > fine), "{series:?}");
            assert_eq!([series.n.len(), values.len(), series.roundings.len()], [h.len(); 3]);
            let has_negative = values.iter().any(|&value| value < 0.0);
            assert!(choices.content == Content::Values || !has_negative, "{series:?}");
            assert!(found[..index].iter().all(|other| other.name != series.name), "{found:?}");
        }
    }
}

/// An output is refused with a message, or it gives a finite value at each of its finite points.
///
/// A `.pvd` comes with the files `1`, `2` and so on, each after a `~`.
pub fn check_output(bytes: &[u8], suffix: &str) {
    let name = format!("out{suffix}");
    let parts = bytes.split(|&byte| byte == b'~' && suffix == ".pvd");
    let files: Vec<_> = [&name, "1", "2", "3", "4"].into_iter().zip(parts).collect();
    for (dimensions, u_column) in [(1, None), (2, None), (2, Some("T")), (3, None)] {
        let wanted = Wanted { dimensions, n: Some(2), u_column };
        match samples::read(name.as_ref(), &InMemory(&files), wanted) {
            Err(error) => assert!(!error.to_string().is_empty()),
            Ok(samples) => check_samples(&samples, wanted),
        }
    }
}

fn check_samples(samples: &Samples, Wanted { dimensions, n, .. }: Wanted) {
    let (count, n) = (samples.values.len(), n.unwrap());
    assert!(samples.time.is_none_or(f64::is_finite));
    assert!(count > 0 && samples.values.iter().all(|value| value.is_finite()), "{samples:?}");
    match &samples.points {
        Points::Listed(axes) => {
            assert!(axes.len() == dimensions && axes.iter().all(|axis| axis.len() == count));
            assert!(axes.iter().flatten().all(|at| at.is_finite()), "{samples:?}");
        }
        Points::Nodes => assert_eq!(count, (n + 1).pow(dimensions as u32)),
        Points::CellCentres => assert_eq!(count, n.pow(dimensions as u32)),
    }
    assert!(samples.gradient.iter().all(|gradient| gradient.len() == dimensions));
    let mut others = samples.gradient.iter().flatten().chain(&samples.weights);
    assert!(others.all(|column| column.len() == count), "{samples:?}");
}
