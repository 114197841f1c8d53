//! The store of a study's measurements: one long Polars frame, with a line for each grid and norm.

use polars::prelude::*;

use super::criteria::Norm;
use super::findings::Findings;
use super::fit::Point;
use super::row::{Label, Member, Row};

/// Every grid has a line for each norm, in the order of [`Norm::ALL`]. The grids asked for come
/// first, from coarse to fine.
#[derive(Clone)]
pub(super) struct Frame(DataFrame);

/// The lines of one norm.
pub(super) struct Slice(DataFrame);

/// Where an error is taken.
#[derive(Clone, Copy)]
pub(super) enum Region {
    Domain,
    /// The layer in which it is least.
    BestLayer,
}

/// One grid's error in one norm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub label: Label,
    pub h: f64,
    pub error: Option<f64>,
    pub round_off: f64,
    pub asked: bool,
    pub too_coarse: bool,
    pub fitted: bool,
    pub member: Option<Member>,
}

impl Reading {
    pub fn at_round_off(&self) -> bool {
        self.error.is_some_and(|error| error <= self.round_off)
    }

    /// The error, unless the grid is set aside.
    pub fn usable(&self) -> Option<f64> {
        self.error.filter(|_| !self.too_coarse && !self.at_round_off())
    }
}

impl Frame {
    pub fn new(rows: &[Row], findings: &Findings) -> PolarsResult<Self> {
        fn column<T>(rows: &[Row], get: impl Fn(&Row, Norm) -> T) -> Vec<T> {
            rows.iter().flat_map(|row| Norm::ALL.map(|norm| get(row, norm))).collect()
        }
        let mut frame = Self(df!(
            "norm" => column(rows, |_, norm| norm.name()),
            "error" => column(rows, Row::error),
            "round_off" => column(rows, |row, norm| row.round_off * findings.gain(norm)),
            "best_layer" => column(rows, |row, norm| row.best_layer.filter(|_| norm == Norm::Max)),
            "n" => column(rows, |row, _| row.n),
            "steps" => column(rows, |row, _| row.steps),
            "h" => column(rows, |row, _| row.h),
            "points" => column(rows, |row, _| row.points),
            "file" => column(rows, |row, _| row.file.clone()),
            "phase" => column(rows, |row, _| row.phase),
            "t_left" => column(rows, |row, _| row.t_left),
            "t_right" => column(rows, |row, _| row.t_right),
            "asked" => column(rows, |row, _| row.asked),
            "too_coarse" => column(rows, |row, _| row.too_coarse),
            "fitted" => column(rows, |row, _| row.fitted),
        )?);
        frame.enrol(&rows.iter().map(|row| row.member).collect::<Vec<_>>())?;
        Ok(frame)
    }

    pub fn append(&mut self, rows: &[Row], findings: &Findings) -> PolarsResult<()> {
        self.0.extend(&Self::new(rows, findings)?.0)
    }

    /// Gives the first grids these parts in the fit, and the others none.
    pub fn enrol(&mut self, members: &[Option<Member>]) -> PolarsResult<()> {
        fn column<T>(members: &[Option<Member>], get: fn(Member) -> T) -> Vec<Option<T>> {
            members.iter().map(|member| member.map(get)).collect()
        }
        let of_line = |line: usize| members.get(line / Norm::ALL.len()).copied().flatten();
        let members: Vec<_> = (0..self.0.height()).map(of_line).collect();
        for column in [
            Column::new("family".into(), column(&members, |member| member.family)),
            Column::new("level".into(), column(&members, |member| member.level)),
            Column::new("weight".into(), column(&members, |member| member.weight)),
            Column::new("mismatch".into(), column(&members, |member| member.mismatch)),
        ] {
            self.0.with_column(column)?;
        }
        Ok(())
    }

    pub fn slice(&self, norm: Norm) -> PolarsResult<Slice> {
        self.0.filter_seq(&self.0["norm"].str()?.equal(norm.name())).map(Slice)
    }

    /// The wide form, with a row for each grid. `orders` are those of the first grids.
    pub fn rows(&self, orders: &[Option<f64>]) -> PolarsResult<Vec<Row>> {
        let (grids, errors) = (self.slice(Norm::Max)?, cells(self.0["error"].f64()?));
        let [n, steps, points] =
            ["n", "steps", "points"].map(|name| grids.0[name].u64().map(cells));
        let [phase, left, right, best] =
            ["phase", "t_left", "t_right", "best_layer"].map(|name| grids.0[name].f64().map(cells));
        let (n, steps, phase, left, right, best) = (n?, steps?, phase?, left?, right?, best?);
        let (points, files) = (points?, grids.0["file"].str()?);
        let row = |(index, reading): (usize, Reading)| {
            let mut row = Row {
                n: n[index],
                steps: steps[index],
                h: reading.h,
                points: points[index],
                file: files.get(index).map(Into::into),
                order: orders.get(index).copied().flatten(),
                t_left: left[index],
                t_right: right[index],
                phase: phase[index],
                best_layer: best[index],
                asked: reading.asked,
                round_off: reading.round_off,
                too_coarse: reading.too_coarse,
                fitted: reading.fitted,
                member: reading.member,
                ..Row::default()
            };
            row.set_errors(errors.as_chunks().0[index]);
            row
        };
        Ok(grids.readings()?.into_iter().enumerate().map(row).collect())
    }
}

impl Slice {
    pub fn readings(&self) -> PolarsResult<Vec<Reading>> {
        let numbers = |name: &str| self.0[name].f64().map(cells);
        let flags = |name: &str| {
            self.0[name].bool().map(|flags| flags.iter().flatten().collect::<Vec<_>>())
        };
        let (n, steps) = (cells(self.0["n"].u64()?), cells(self.0["steps"].u64()?));
        let (h, error, round_off) = (numbers("h")?, numbers("error")?, numbers("round_off")?);
        let (asked, too_coarse, fitted) = (flags("asked")?, flags("too_coarse")?, flags("fitted")?);
        let (family, level) = (cells(self.0["family"].u32()?), cells(self.0["level"].u32()?));
        let (weight, mismatch) = (numbers("weight")?, numbers("mismatch")?);
        let member = |at: usize| {
            let (family, level) = (family[at]?, level[at]?);
            Some(Member { family, level, weight: weight[at]?, mismatch: mismatch[at]? })
        };
        let reading = |at: usize| {
            Some(Reading {
                label: Label::new(n[at], steps[at], h[at]?),
                h: h[at]?,
                error: error[at],
                round_off: round_off[at]?,
                asked: asked[at],
                too_coarse: too_coarse[at],
                fitted: fitted[at],
                member: member(at),
            })
        };
        Ok((0..self.0.height()).filter_map(reading).collect())
    }

    /// The order between each grid asked for and the one before it, and the mean of those orders.
    pub fn successive_orders(&self) -> PolarsResult<(Vec<Option<f64>>, Option<f64>)> {
        let asked = self.0.filter_seq(self.0["asked"].bool()?)?;
        let step = |name: &str| -> PolarsResult<Float64Chunked> {
            let logarithm = logarithm(&asked, name)?;
            Ok(&logarithm - &logarithm.shift(1))
        };
        let orders =
            (&step("error")? / &step("h")?).apply(|order| order.filter(|order| order.is_finite()));
        Ok((orders.iter().collect(), orders.mean()))
    }

    /// One point for each family and level whose grids are all fine enough and above round-off.
    pub fn points(&self, region: Region) -> PolarsResult<Vec<Point>> {
        let name = ["error", "best_layer"][region as usize];
        let enrolled = self.0["family"].is_not_null() & self.0[name].is_not_null();
        let members = self.0.filter_seq(&enrolled)?;
        let (weight, mismatch) = (members["weight"].f64()?, members["mismatch"].f64()?);
        let (error, round_off) = (members[name].f64()?, members["round_off"].f64()?);
        let usable = error.gt(round_off) & !members["too_coarse"].bool()?.clone();
        let terms = df!(
            "family" => members["family"].as_materialized_series().clone(),
            "level" => members["level"].as_materialized_series().clone(),
            "weight" => weight.clone().into_series(),
            "x" => (weight * &logarithm(&members, "h")?).into_series(),
            "y" => (weight * &logarithm(&members, name)?).into_series(),
            "whole" => (weight * &logarithm(&members, "error")?).into_series(),
            "mismatch" => (weight * mismatch).into_series(),
            "spread" => (&(weight * mismatch) * mismatch).into_series(),
            "rounding" => (weight * &(round_off / error)).into_series(),
            "unusable" => (!usable).cast(&DataType::Float64)?,
        )?;
        // Its replacement is the lazy engine, which would double the build time.
        #[allow(deprecated)]
        let sums = terms.group_by_stable(["family", "level"])?.sum()?;
        let sums = sums.filter_seq(&sums["unusable_sum"].f64()?.equal(0.0))?;
        let mean = |name: &str| -> PolarsResult<Vec<f64>> {
            Ok((sums[name].f64()? / sums["weight_sum"].f64()?).into_no_null_iter().collect())
        };
        let (x, y, whole) = (mean("x_sum")?, mean("y_sum")?, mean("whole_sum")?);
        let (mismatch, spread, rounding) =
            (mean("mismatch_sum")?, mean("spread_sum")?, mean("rounding_sum")?);
        let keys =
            sums["family"].u32()?.into_no_null_iter().zip(sums["level"].u32()?.into_no_null_iter());
        let point = |(at, (family, level)): (usize, _)| Point {
            family,
            level,
            x: x[at],
            y: y[at],
            whole: whole[at],
            mismatch: mismatch[at],
            spread: spread[at],
            rounding: rounding[at],
        };
        Ok(keys.enumerate().map(point).collect())
    }
}

fn cells<T: PolarsNumericType>(column: &ChunkedArray<T>) -> Vec<Option<T::Native>> {
    column.iter().collect()
}

fn logarithm(frame: &DataFrame, name: &str) -> PolarsResult<Float64Chunked> {
    Ok(frame[name].f64()?.apply_values(f64::ln))
}
