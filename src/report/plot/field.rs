//! u, and its error or flux, over the domain: curves in 1D and heat maps otherwise.

use plotters::prelude::*;

use super::Figure;
use super::canvas::{self, BLUE, Chart, Drawn, FONT, GREY, ORANGE, SIZE, Scale, extent};
use super::picture::{MAP_POINTS, Picture, Sample};

/// With more interfaces than this, their marks would hide the figure.
const MARKED_INTERFACES: usize = 24;

/// Colours at even steps: dark to light for values, and blue through white to red for errors.
const RISING: [[u8; 3]; 5] =
    [[38, 20, 84], [48, 86, 146], [38, 148, 144], [118, 200, 98], [250, 234, 90]];
const DIVERGING: [[u8; 3]; 5] =
    [[24, 72, 150], [120, 170, 215], [247, 247, 247], [238, 150, 116], [165, 24, 38]];

fn shade(palette: &[[u8; 3]; 5], fraction: f64) -> RGBColor {
    let position = 4.0 * fraction.clamp(0.0, 1.0);
    let index = (position as usize).min(3);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        let (from, to) =
            (f64::from(palette[index][channel]), f64::from(palette[index + 1][channel]));
        (from + (to - from) * (position - index as f64)).round() as u8
    });
    RGBColor(red, green, blue)
}

impl Picture {
    pub fn figures(&self) -> Vec<Figure> {
        let (name, meaning) = if self.shows_error {
            ("error", "Computed less exact u")
        } else {
            ("flux", "The flux across the layers")
        };
        let u_meaning =
            if self.exact.is_empty() { "The computed u" } else { "Computed against exact u" };
        let figure = |name: &str, meaning: &str, value: fn(&Sample) -> f64| Figure {
            svg: if self.axes.len() == 1 {
                self.curves(name, value)
            } else {
                self.heat_map(name, value)
            },
            caption: format!(
                "{meaning}, on {}.{}",
                self.place,
                if self.marks_interfaces() { " Dashed lines are interfaces." } else { "" }
            ),
        };
        vec![
            figure("u", u_meaning, |sample| sample.u),
            figure(name, meaning, |sample| sample.other),
        ]
    }

    fn marks_interfaces(&self) -> bool {
        (1..=MARKED_INTERFACES).contains(&self.interfaces.len())
    }

    fn mark_interfaces(
        &self,
        chart: &mut Chart<'_, '_>,
        along: [f64; 2],
        colour: RGBColor,
    ) -> Drawn {
        let ends =
            |&at: &f64| along.map(|other| if self.across == 0 { (at, other) } else { (other, at) });
        self.interfaces
            .iter()
            .filter(|_| self.marks_interfaces())
            .try_for_each(|at| canvas::dashed(chart, None, ends(at), colour))
    }

    fn curves(&self, name: &str, value: fn(&Sample) -> f64) -> String {
        let points: Vec<(f64, f64)> =
            self.samples.iter().map(|sample| (sample.at[0], value(sample))).collect();
        let exact = if name == "u" { self.exact.as_slice() } else { &[] };
        let x = Scale::linear(self.axes[0].0, self.axes[0].1, 0.01);
        let y = Scale::linear(
            name,
            extent(points.iter().chain(exact.iter().flatten()).map(|point| point.1)),
            0.06,
        );
        canvas::svg(|area| {
            let mut chart = canvas::chart(area, &format!("{name} on {}", self.place), &x, &y)?;
            self.mark_interfaces(&mut chart, y.range, GREY)?;
            if exact.is_empty() {
                // One line for each layer, so that a jump is a break.
                let layer =
                    |point: &(f64, f64)| self.interfaces.partition_point(|&at| at < point.0);
                for piece in points.chunk_by(|one, other| layer(one) == layer(other)) {
                    canvas::line(&mut chart, None, piece.to_vec(), BLUE)?;
                    if piece.len() == 1 || points.len() <= 130 {
                        canvas::dots(&mut chart, None, piece, 5, BLUE.filled())?;
                    }
                }
                return Ok(());
            }
            for (layer, curve) in exact.iter().enumerate() {
                canvas::line(&mut chart, (layer == 0).then_some("exact"), curve.clone(), ORANGE)?;
            }
            canvas::dots(&mut chart, Some("computed"), &points, 6, BLUE.stroke_width(2))?;
            canvas::legend(&mut chart, [&x, &y], &points)
        })
    }

    /// The edges of the tiles on an axis: halfway between the samples, or evenly if they are many.
    fn edges(&self, axis: usize) -> Vec<f64> {
        let [start, end] = self.axes[axis].1;
        let mut positions: Vec<f64> = self.samples.iter().map(|sample| sample.at[axis]).collect();
        positions.sort_by(f64::total_cmp);
        positions.dedup();
        let step = positions.len().div_ceil(MAP_POINTS).max(1);
        let between =
            positions.windows(2).skip(step - 1).step_by(step).map(|pair| 0.5 * (pair[0] + pair[1]));
        [start].into_iter().chain(between).chain([end]).collect()
    }

    fn heat_map(&self, name: &str, value: fn(&Sample) -> f64) -> String {
        let [low, high] = extent(self.samples.iter().map(value));
        let largest = low.abs().max(high.abs());
        let (palette, range) = if name == "error" {
            (&DIVERGING, [-largest, largest])
        } else {
            (&RISING, [low, high])
        };
        let colours = Scale::linear(name, range, 0.0);
        let [x, y] = [0, 1].map(|axis| Scale::linear(self.axes[axis].0, self.axes[axis].1, 0.0));
        let edges = [0, 1].map(|axis| self.edges(axis));
        let tile_of = |sample: &Sample| {
            [0, 1].map(|axis| {
                edges[axis][1..edges[axis].len() - 1]
                    .partition_point(|&edge| edge < sample.at[axis])
            })
        };
        let tiles: std::collections::BTreeMap<[usize; 2], f64> =
            self.samples.iter().map(|sample| (tile_of(sample), value(sample))).collect();

        let svg = canvas::svg(|area| {
            let (map, bar) = area.split_horizontally(SIZE.0 - 170);
            let mut chart = canvas::chart(&map, &format!("{name} on {}", self.place), &x, &y)?;
            let tile = |(&[i, j], &value): (&[usize; 2], &f64)| {
                Rectangle::new(
                    [(edges[0][i], edges[1][j]), (edges[0][i + 1], edges[1][j + 1])],
                    shade(palette, colours.fraction(value)).filled(),
                )
            };
            chart.draw_series(tiles.iter().map(tile))?;
            self.mark_interfaces(&mut chart, self.axes[1 - self.across].1, BLACK)?;

            let rows = chart.plotting_area().get_pixel_range().1;
            let height =
                |fraction: f64| rows.end - (fraction * f64::from(rows.end - rows.start)) as i32;
            for step in 0..64 {
                let [from, to] = [step, step + 1].map(|step| f64::from(step) / 64.0);
                bar.draw(&Rectangle::new(
                    [(0, height(from)), (30, height(to))],
                    shade(palette, 0.5 * (from + to)).filled(),
                ))?;
            }
            colours.ticks().iter().try_for_each(|(at, label)| {
                bar.draw(&Text::new(label.clone(), (40, height(colours.fraction(*at)) - 12), FONT))
            })
        });
        // Smoothed edges would show as a mesh between the tiles.
        svg.replace("<rect ", "<rect shape-rendering=\"crispEdges\" ")
    }
}
