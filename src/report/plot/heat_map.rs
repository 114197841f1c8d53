//! A value over a plane, in colours.

use std::collections::BTreeMap;
use std::ops::Range;

use plotters::prelude::*;

use super::canvas::{self, Area, Drawn, FONT, GREY, SIZE, Scale, extent};
use super::picture::{Picture, Sample};
use super::tiles::{Piece, Tiling};

/// Colours at even steps: dark to light for values, and blue through white to red for errors.
type Palette = [[u8; 3]; 5];
const RISING: Palette =
    [[38, 20, 84], [48, 86, 146], [38, 148, 144], [118, 200, 98], [250, 234, 90]];
const DIVERGING: Palette =
    [[24, 72, 150], [120, 170, 215], [247, 247, 247], [238, 150, 116], [165, 24, 38]];
/// Tiles of one shade share a path, which keeps the file small. An odd count has a shade for 0.
const SHADES: usize = 41;
/// A domain is drawn to scale unless one side is more than this many times the other.
const MOST_ASPECT: f64 = 4.0;
const BAR_WIDTH: u32 = 170;

fn colour(palette: &Palette, shade: usize) -> RGBColor {
    let position = 4.0 * (shade as f64 + 0.5) / SHADES as f64;
    let index = (position as usize).min(3);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        let [from, to] = [index, index + 1].map(|step| f64::from(palette[step][channel]));
        (from + (to - from) * (position - index as f64)).round() as u8
    });
    RGBColor(red, green, blue)
}

impl Picture {
    pub(super) fn heat_map(
        &self,
        tiling: &Tiling,
        name: &str,
        value: fn(&Sample) -> f64,
    ) -> String {
        let [low, high] = extent(self.samples.iter().map(value));
        let largest = low.abs().max(high.abs());
        let (palette, range) = if name == "error" {
            (&DIVERGING, [-largest, largest])
        } else {
            (&RISING, [low, high])
        };
        let colours = Scale::linear(name, range, 0.0);
        let [x, y] = [0, 1].map(|axis| Scale::linear(self.axes[axis].0, self.axes[axis].1, 0.0));
        let title = format!("{name} on {}", self.place);

        // Plotters tells the size of the plot only by drawing it, so it is drawn twice.
        let mut pixels = (0..1, 0..1);
        let mut frame = String::new();
        for to_scale in [false, true] {
            let [across, up] = if to_scale { self.margins(&pixels) } else { [0; 2] };
            frame = canvas::svg(|area| {
                let area = area.margin(up, up, across, across);
                let (map, bar) = area.split_horizontally(SIZE.0 - BAR_WIDTH - 2 * across);
                pixels = canvas::chart(&map, &title, &x, &y)?.plotting_area().get_pixel_range();
                let rows = pixels.1.start - up as i32..pixels.1.end - up as i32;
                colour_bar(&bar, rows, palette, &colours)
            });
        }
        let (columns, rows) = pixels;
        let pixel = |point: [f64; 2]| {
            let across = f64::from(columns.start) + x.fraction(point[0]) * columns.len() as f64;
            [across, f64::from(rows.end) - y.fraction(point[1]) * rows.len() as f64]
                .map(|position| position.round() as i32)
        };
        let shade = |piece: &Piece| {
            let fraction = colours.fraction(value(piece.sample.as_ref()?));
            Some(((fraction * SHADES as f64) as usize).min(SHADES - 1))
        };
        let fill = |(shade, outline): (Option<usize>, String)| {
            let RGBColor(red, green, blue) = shade.map_or(GREY, |shade| colour(palette, shade));
            format!("<path fill=\"#{red:02x}{green:02x}{blue:02x}\" d=\"{outline}\"/>\n")
        };
        let tiles: String = outlines(&tiling.pieces, shade, pixel).into_iter().map(fill).collect();
        let cuts = tiling.cuts.iter().filter(|_| self.marks_interfaces());
        let cuts: String = cuts.map(|ends| polyline(ends.map(pixel))).collect();
        let rim: String = tiling.rim.iter().map(|ends| polyline(ends.map(pixel))).collect();
        let lines =
            [("interfaces", "#000", cuts), ("rim", "#7d8590", rim)].map(|(class, colour, path)| {
                format!(
                    "<path class=\"{class}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"3\" \
                 stroke-linecap=\"round\" d=\"{path}\"/>\n"
                )
            });
        // Smoothed edges would show as a mesh between the tiles.
        let drawn = format!(
            "<g class=\"tiles\" shape-rendering=\"crispEdges\">\n{tiles}</g>\n{}</svg>",
            lines.concat()
        );
        frame.replace("<rect ", "<rect shape-rendering=\"crispEdges\" ").replace("</svg>", &drawn)
    }

    /// What to leave free on each side, across and up, so that a circle is drawn as one.
    fn margins(&self, (columns, rows): &(Range<i32>, Range<i32>)) -> [u32; 2] {
        let [width, height] = [0, 1].map(|axis| self.axes[axis].1[1] - self.axes[axis].1[0]);
        if !(MOST_ASPECT.recip()..=MOST_ASPECT).contains(&(width / height)) {
            return [0; 2];
        }
        let (columns, rows) = (columns.len() as f64, rows.len() as f64);
        [columns - rows * width / height, rows - columns * height / width]
            .map(|spare| (0.5 * spare).round() as u32)
    }
}

/// The path of each shade. Whole tiles of one shade that follow each other in a row are joined.
fn outlines(
    pieces: &[Piece],
    shade: impl Fn(&Piece) -> Option<usize>,
    pixel: impl Fn([f64; 2]) -> [i32; 2],
) -> BTreeMap<Option<usize>, String> {
    let mut outlines = BTreeMap::<_, String>::new();
    let joined = |one: &Piece, next: &Piece| {
        one.whole && next.whole && one.corners[1] == next.corners[0] && shade(one) == shade(next)
    };
    for run in pieces.chunk_by(joined) {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let outline = if first.whole {
            let ([left, bottom], [right, top]) = (pixel(first.corners[0]), pixel(last.corners[2]));
            format!("M{left} {bottom}H{right}V{top}H{left}")
        } else {
            polyline(first.corners.iter().map(|&corner| pixel(corner)))
        };
        outlines.entry(shade(first)).or_default().push_str(&outline);
    }
    outlines
}

fn polyline(points: impl IntoIterator<Item = [i32; 2]>) -> String {
    let points: Vec<String> = points.into_iter().map(|[x, y]| format!("{x} {y}")).collect();
    format!("M{}", points.join(" "))
}

fn colour_bar(bar: &Area<'_>, rows: Range<i32>, palette: &Palette, colours: &Scale) -> Drawn {
    let height = |fraction: f64| rows.end - (fraction * rows.len() as f64) as i32;
    for shade in 0..SHADES {
        let [from, to] = [shade, shade + 1].map(|edge| height(edge as f64 / SHADES as f64));
        bar.draw(&Rectangle::new([(0, from), (30, to)], colour(palette, shade).filled()))?;
    }
    colours.ticks().iter().try_for_each(|(at, label)| {
        bar.draw(&Text::new(label.clone(), (40, height(colours.fraction(*at)) - 12), FONT))
    })
}
