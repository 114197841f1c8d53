//! A run in time: profiles at the saved times, and the course of u and the flux at chosen points.

use plotters::style::RGBColor;

use super::Figure;
use super::canvas::{self, BLUE, GREY, ORANGE, Scale, extent};
use super::picture::{Picture, axis_name};
use crate::report::solved::{History, Reading, Solved, short};

/// More of Okabe and Ito's colours. A figure has no more curves than these.
const COLOURS: [RGBColor; 6] =
    [BLUE, ORANGE, RGBColor(0, 158, 115), RGBColor(204, 121, 167), RGBColor(230, 159, 0), GREY];

/// A label, and the pieces of a line.
type Curve = (String, Vec<Vec<(f64, f64)>>);

impl Solved {
    pub const MOST_CURVES: usize = COLOURS.len();

    pub fn figures(&self) -> Vec<Figure> {
        let mut figures = Picture::of_solved(self).figures();
        let Some(history) = &self.history else { return figures };
        let profiles: Vec<Curve> = (history.saves.iter().filter(|save| !save.profile.is_empty()))
            .map(|save| (format!("t = {}", short(save.moment.t)), save.profile.clone()))
            .collect();
        let x = axis_name(&self.solution.problem, 0);
        figures.extend(figure("u at the saved times", [x, "u"], &profiles));
        for (name, value) in [("u", (|it| it.u) as fn(&Reading) -> f64), ("flux", |it| it.flux)] {
            let title = format!("{name} at the chosen points");
            figures.extend(figure(&title, ["t", name], &self.courses(history, value)));
        }
        figures
    }

    fn courses(&self, history: &History, value: fn(&Reading) -> f64) -> Vec<Curve> {
        let course = |index: usize| {
            let at = &self.points[index].at[..self.solution.cells.len()];
            let place: Vec<String> = at.iter().copied().map(short).collect();
            let line = history.plotted.iter().map(|it| (it.t, value(&it.readings[index])));
            (format!("at {}", place.join(", ")), vec![line.collect()])
        };
        (0..self.points.len().min(Self::MOST_CURVES)).map(course).collect()
    }
}

/// `None` if there is nothing to draw.
fn figure(title: &str, [across, up]: [&str; 2], curves: &[Curve]) -> Option<Figure> {
    let points: Vec<(f64, f64)> = curves.iter().flat_map(|curve| curve.1.concat()).collect();
    points.get(1)?;
    let x = Scale::linear(across, extent(points.iter().map(|point| point.0)), 0.01);
    let y = Scale::linear(up, extent(points.iter().map(|point| point.1)), 0.06);
    let svg = canvas::svg(|area| {
        let mut chart = canvas::chart(area, title, &x, &y)?;
        for ((label, pieces), colour) in curves.iter().zip(COLOURS) {
            for (index, piece) in pieces.iter().enumerate() {
                canvas::line(&mut chart, (index == 0).then_some(label), piece.clone(), colour)?;
            }
        }
        canvas::legend(&mut chart, [&x, &y], &points)
    });
    Some(Figure { svg, caption: format!("The computed {title}.") })
}
