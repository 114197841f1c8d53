//! What every figure shares: its size, axes, colours and legend.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::prelude::*;

use crate::report::escape::one_line;

/// Twice the size shown, as Plotters rounds to whole units.
pub(super) const SIZE: (u32, u32) = (1280, 880);
pub(super) const FONT: (&str, u32) = ("sans-serif", 32);

// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub(super) const BLUE: RGBColor = RGBColor(0, 114, 178);
pub(super) const ORANGE: RGBColor = RGBColor(213, 94, 0);
pub(super) const GREY: RGBColor = RGBColor(125, 133, 144);

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;
pub(super) type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Scale, Scale>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// A linear axis with ticks of our choosing. Plotters' own search for ticks can loop for ever on
/// the tiny ranges that errors have.
#[derive(Clone)]
pub(super) struct Scale {
    title: String,
    pub range: [f64; 2],
    ticks: Vec<(f64, String)>,
}

pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let (low, high) = values
        .into_iter()
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), |(low, high), value| (value.min(low), value.max(high)));
    if low > high { [0.0, 1.0] } else { [low, high] }
}

impl Scale {
    /// Over `range`, widened by `margin` of its length at each end.
    pub fn linear(title: &str, [low, high]: [f64; 2], margin: f64) -> Self {
        let size = low.abs().max(high.abs());
        let pad = if high - low > (1e-12 * size).max(1e-290) {
            margin * (high - low)
        } else if size > 1e-280 {
            0.1 * size
        } else {
            1.0
        };
        let (low, high) = (low - pad, high + pad);
        let power = 10f64.powf(((high - low) / 5.0).log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|step| (high - low) / step <= 7.0)
            .unwrap_or(power);
        let (top, unit) =
            (low.abs().max(high.abs()).log10().floor(), (1.000_001 * step).log10().floor());
        let label = |value: f64| match value {
            0.0 => "0".into(),
            _ if (-2.0..5.0).contains(&top) => format!("{value:.*}", (-unit) as usize),
            _ => {
                format!("{value:.*e}", ((1.000_001 * value.abs()).log10().floor() - unit) as usize)
            }
        };
        let ticks = (0..9)
            .map(|index| ((low / step - 1e-9).ceil() + f64::from(index)) * step)
            .filter(|&tick| tick <= high + 1e-9 * step);
        Self {
            title: title.into(),
            range: [low, high],
            ticks: ticks.map(|tick| (tick, label(tick))).collect(),
        }
    }

    /// For values that are decimal logarithms.
    pub fn logarithmic(title: &str, [low, high]: [f64; 2]) -> Self {
        let pad = (0.06 * (high - low)).max(0.2);
        let (low, high) = (low - pad, high + pad);
        let factors: &[u8] = if high - low < 2.0 { &[1, 2, 5] } else { &[1] };
        let decades =
            (low.floor() as i32..=high.ceil() as i32).step_by(((high - low) / 8.0).ceil() as usize);
        let tick = |power: i32, factor: u8| {
            let label = if (0..5).contains(&power) {
                (u32::from(factor) * 10u32.pow(power as u32)).to_string()
            } else {
                format!("{factor}e{power}")
            };
            (f64::from(power) + f64::from(factor).log10(), label)
        };
        let ticks =
            decades.flat_map(|power| factors.iter().map(move |&factor| tick(power, factor)));
        Self {
            title: title.into(),
            range: [low, high],
            ticks: ticks.filter(|(at, _)| (low..=high).contains(at)).collect(),
        }
    }

    pub fn ticks(&self) -> &[(f64, String)] {
        &self.ticks
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }

    fn label(&self, value: f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == value)
            .map(|tick| tick.1.clone())
            .unwrap_or_default()
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (f64::from(to - from) * self.fraction(value).clamp(-1.0, 2.0)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range[0]..self.range[1]
    }
}

/// Draws a figure, and gives its SVG element.
pub(super) fn svg(draw: impl FnOnce(&Area<'_>) -> Drawn) -> String {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        // Drawing into a string cannot fail.
        let _ = area.fill(&WHITE).and_then(|()| draw(&area)).and_then(|()| area.present());
    }
    svg
}

pub(super) fn chart<'a, 'b>(
    area: &'a Area<'b>,
    title: &str,
    x: &Scale,
    y: &Scale,
) -> Drawn<Chart<'a, 'b>> {
    let title: String = one_line(title).chars().take(64).collect();
    let mut chart = ChartBuilder::on(area)
        .caption(title, ("sans-serif", 36))
        .margin(24)
        .margin_right(44)
        .x_label_area_size(90)
        .y_label_area_size(160)
        .build_cartesian_2d(x.clone(), y.clone())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1).stroke_width(2))
        .axis_style(BLACK.stroke_width(2))
        .label_style(FONT)
        .x_desc(&x.title)
        .y_desc(&y.title)
        .x_label_formatter(&|&value| x.label(value))
        .y_label_formatter(&|&value| y.label(value))
        .draw()?;
    Ok(chart)
}

pub(super) fn dots(
    chart: &mut Chart<'_, '_>,
    label: Option<&str>,
    points: &[(f64, f64)],
    radius: i32,
    style: ShapeStyle,
) -> Drawn {
    let series =
        chart.draw_series(points.iter().map(|&point| Circle::new(point, radius, style)))?;
    if let Some(label) = label.filter(|_| !points.is_empty()) {
        series.label(label).legend(move |(x, y)| Circle::new((x + 20, y), radius, style));
    }
    Ok(())
}

pub(super) fn line(
    chart: &mut Chart<'_, '_>,
    label: Option<&str>,
    points: Vec<(f64, f64)>,
    colour: RGBColor,
) -> Drawn {
    let style = colour.stroke_width(3);
    let series = chart.draw_series([PathElement::new(points, style)])?;
    if let Some(label) = label {
        series.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 40, y)], style));
    }
    Ok(())
}

pub(super) fn dashed(
    chart: &mut Chart<'_, '_>,
    label: Option<&str>,
    ends: [(f64, f64); 2],
    colour: RGBColor,
) -> Drawn {
    let style = colour.stroke_width(2);
    let series = chart.draw_series(DashedLineSeries::new(ends, 12, 10, style))?;
    if let Some(label) = label {
        series.label(label).legend(move |(x, y)| {
            plotters::element::DashedPathElement::new([(x, y), (x + 40, y)], 12, 10, style)
        });
    }
    Ok(())
}

/// Draws the legend in the corner that holds the fewest of the points.
pub(super) fn legend<'a, 'b: 'a>(
    chart: &mut Chart<'a, 'b>,
    [x, y]: [&Scale; 2],
    points: &[(f64, f64)],
) -> Drawn {
    use SeriesLabelPosition::{LowerLeft, LowerRight, UpperLeft, UpperRight};
    let near = |corner: (f64, f64)| {
        points
            .iter()
            .filter(|point| {
                (x.fraction(point.0) - corner.0).abs() < 0.4
                    && (y.fraction(point.1) - corner.1).abs() < 0.3
            })
            .count()
    };
    let corners = [
        ((1.0, 1.0), UpperRight),
        ((0.0, 1.0), UpperLeft),
        ((0.0, 0.0), LowerLeft),
        ((1.0, 0.0), LowerRight),
    ];
    let position = corners
        .into_iter()
        .min_by_key(|(corner, _)| near(*corner))
        .map_or(UpperRight, |(_, position)| position);
    chart
        .configure_series_labels()
        .position(position)
        .label_font(FONT)
        .legend_area_size(56)
        .margin(16)
        .background_style(WHITE.mix(0.85))
        .draw()
}
