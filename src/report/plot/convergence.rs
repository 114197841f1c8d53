//! The error against the grid, and its constant against the interface's phase.

use plotters::style::Color;

use super::Figure;
use super::canvas::{self, BLUE, GREY, ORANGE, Scale, extent};
use crate::report::record::Record;
use crate::study::findings::Situation;
use crate::study::{Norm, Order, Row};

/// A norm, with its expected and its fitted order.
type Judged = (Norm, f64, Option<Order>);

fn points(
    rows: &[Row],
    norm: Norm,
    place: impl Fn(&Row, f64) -> Option<(f64, f64)>,
) -> Vec<(f64, f64)> {
    rows.iter()
        .filter_map(|row| place(row, row.error(norm)?))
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

/// A log-log plot for each norm that is judged, and one for the check in time.
pub(crate) fn convergence(record: &Record) -> Vec<Figure> {
    let studies = [record].into_iter().chain(record.in_time.as_deref());
    let of_study =
        |study| Record::judged_norms(study).into_iter().map(move |norm| of_norm(study, norm));
    studies.flat_map(of_study).collect()
}

/// It has empty axes if no error is above 0.
fn of_norm(record: &Record, (norm, expected, order): Judged) -> Figure {
    let count = |row: &Row| row.n.or(row.steps);
    let by_count = record.grids().all(|row| count(row).is_some() && row.points.is_none());
    let in_time = record.findings.situation == Situation::Time;
    let (size_name, direction) = match (by_count, in_time) {
        (true, true) => ("steps", -1.0),
        (true, false) => ("N", -1.0),
        (false, _) => ("h", 1.0),
    };
    let (axis, noun) = match norm {
        _ if in_time => ("change", "change that doubling the steps makes"),
        Norm::Max => ("error", "largest error"),
        _ => (norm.noun(), norm.noun()),
    };
    let own = record.norms.iter().find(|one| one.norm == norm).filter(|_| record.norms.len() > 1);
    let title = match own {
        Some(own) => format!("{}, {norm}: {}", record.name, own.verdict),
        None if in_time => format!("{}, in time: {}", record.name, record.verdict.name()),
        None => format!("{}: {}", record.name, record.verdict.name()),
    };
    let place = |row: &Row, error: f64| {
        Some((count(row).filter(|_| by_count).map_or(row.h, |n| n as f64).log10(), error.log10()))
    };
    let (asked, probes) = (points(&record.rows, norm, place), points(&record.probes, norm, place));
    let all = [asked.as_slice(), &probes].concat();
    let aside: Vec<Row> = record.grids().filter(|row| row.set_aside().is_some()).cloned().collect();
    let aside = points(&aside, norm, place);
    let counted: Vec<Row> = record
        .grids()
        .filter(|row| row.member.is_some() && !row.too_coarse && !row.at_round_off())
        .cloned()
        .collect();
    let counted = Some(points(&counted, norm, place))
        .filter(|counted| !counted.is_empty())
        .unwrap_or(all.clone());
    let mean =
        |get: fn(&(f64, f64)) -> f64| counted.iter().map(get).sum::<f64>() / counted.len() as f64;

    let span = extent(all.iter().map(|point| point.0));
    let through_middle = |order: f64, lift: f64| {
        span.map(|x| {
            (x, mean(|point| point.1) + lift + direction * order * (x - mean(|point| point.0)))
        })
    };
    let reference = through_middle(expected, -1.0);
    let fit = order.map(|order| (order.estimate, through_middle(order.estimate, 0.0)));
    let everything: Vec<(f64, f64)> =
        all.iter().copied().chain(reference).chain(fit.iter().flat_map(|fit| fit.1)).collect();
    let (x, y) = (
        Scale::logarithmic(size_name, span),
        Scale::logarithmic(axis, extent(everything.iter().map(|point| point.1))),
    );
    let svg = canvas::svg(|area| {
        let mut chart = canvas::chart(area, &title, &x, &y)?;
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
        canvas::dots(&mut chart, Some("set aside"), &aside, 17, ORANGE.stroke_width(2))?;
        canvas::legend(&mut chart, [&x, &y], &everything)
    });
    Figure {
        svg,
        caption: format!("The {noun} against {size_name}, with the fitted and the expected slope."),
    }
}

/// Error/h^p against the first interface's phase. `None` without an interface or an order.
pub(crate) fn phases(record: &Record) -> Option<Figure> {
    let &(norm, expected, _) = record.judged_norms().first()?;
    if !matches!(record.findings.situation, Situation::Phases | Situation::Unknown) {
        return None;
    }
    let place = |row: &Row, error: f64| {
        (!row.too_coarse && !row.at_round_off())
            .then_some((row.phase?, error / row.h.powf(expected)))
    };
    let (asked, probes) = (points(&record.rows, norm, place), points(&record.probes, norm, place));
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
