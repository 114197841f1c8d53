//! The error against the grid, and its constant against the interface's phase.

use plotters::style::Color;

use super::Figure;
use super::canvas::{self, BLUE, GREY, ORANGE, Scale, extent};
use crate::report::record::Record;
use crate::study::Row;

fn points(rows: &[Row], place: impl Fn(&Row, f64) -> Option<(f64, f64)>) -> Vec<(f64, f64)> {
    rows.iter()
        .filter_map(|row| place(row, row.error_max?))
        .filter(|(x, y)| x.is_finite() && y.is_finite())
        .collect()
}

fn grids(
    chart: &mut canvas::Chart<'_, '_>,
    asked: &[(f64, f64)],
    probes: &[(f64, f64)],
) -> canvas::Drawn {
    canvas::dots(chart, Some("extra grids"), probes, 7, GREY.stroke_width(2))?;
    canvas::dots(chart, Some("grids asked for"), asked, 9, BLUE.filled())
}

/// The log-log plot. It has empty axes if no error is above 0.
pub(crate) fn convergence(record: &Record) -> Figure {
    let by_n = record.grids().all(|row| row.n.is_some());
    let (size_name, direction) = if by_n { ("N", -1.0) } else { ("h", 1.0) };
    let place = |row: &Row, error: f64| {
        Some((row.n.filter(|_| by_n).map_or(row.h, |n| n as f64).log10(), error.log10()))
    };
    let (asked, probes) = (points(&record.rows, place), points(&record.probes, place));
    let all = [asked.as_slice(), &probes].concat();
    let counted: Vec<Row> = record
        .grids()
        .filter(|row| row.member.is_some() && !row.too_coarse && !row.at_round_off())
        .cloned()
        .collect();
    let counted =
        Some(points(&counted, place)).filter(|counted| !counted.is_empty()).unwrap_or(all.clone());
    let mean =
        |get: fn(&(f64, f64)) -> f64| counted.iter().map(get).sum::<f64>() / counted.len() as f64;

    let span = extent(all.iter().map(|point| point.0));
    let through_middle = |order: f64, lift: f64| {
        span.map(|x| {
            (x, mean(|point| point.1) + lift + direction * order * (x - mean(|point| point.0)))
        })
    };
    let expected = record.criteria.expected_order;
    let reference = through_middle(expected, -1.0);
    let fit = record.order.map(|order| (order.estimate, through_middle(order.estimate, 0.0)));
    let everything: Vec<(f64, f64)> =
        all.iter().copied().chain(reference).chain(fit.iter().flat_map(|fit| fit.1)).collect();
    let (x, y) = (
        Scale::logarithmic(size_name, span),
        Scale::logarithmic("error", extent(everything.iter().map(|point| point.1))),
    );
    let svg = canvas::svg(|area| {
        let mut chart =
            canvas::chart(area, &format!("{}: {}", record.name, record.verdict.name()), &x, &y)?;
        if all.is_empty() {
            return Ok(());
        }
        canvas::dashed(&mut chart, Some(&format!("slope {expected}")), reference, GREY)?;
        if let Some((order, ends)) = fit {
            canvas::line(
                &mut chart,
                Some(&format!("fit, order {order:.2}")),
                ends.to_vec(),
                ORANGE,
            )?;
        }
        grids(&mut chart, &asked, &probes)?;
        canvas::legend(&mut chart, [&x, &y], &everything)
    });
    Figure {
        svg,
        caption: format!(
            "The largest error against {size_name}, with the fitted and the expected slope."
        ),
    }
}

/// Error/h^p against the first interface's phase. `None` without an interface or an order.
pub(crate) fn phases(record: &Record) -> Option<Figure> {
    let expected = record.criteria.expected_order;
    let place = |row: &Row, error: f64| {
        (!row.too_coarse && !row.at_round_off())
            .then_some((row.phase?, error / row.h.powf(expected)))
    };
    let (asked, probes) = (points(&record.rows, place), points(&record.probes, place));
    let all = [asked.as_slice(), &probes].concat();
    all.first()?;
    let name = if expected == 2.0 { "error / h²".into() } else { format!("error / h^{expected}") };
    let x = Scale::linear("phase θ of the first interface", [0.0, 1.0], 0.02);
    let y = Scale::linear(&name, extent(all.iter().map(|point| point.1).chain([0.0])), 0.08);
    let svg = canvas::svg(|area| {
        let mut chart = canvas::chart(area, "The error constant", &x, &y)?;
        grids(&mut chart, &asked, &probes)?;
        canvas::legend(&mut chart, [&x, &y], &all)
    });
    let caption = format!(
        "The {name} against where the interface lies in its cell. At the expected order, grids with the same phases share one value."
    );
    Some(Figure { svg, caption })
}
