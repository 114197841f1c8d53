//! The convergence data, as a Polars frame with one row for each grid.

use polars::prelude::*;

use super::fit::Point;

/// One grid of a study.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Row {
    /// The cells across the layers. A table that gives only h has none.
    pub n: Option<u64>,
    /// The width of a cell.
    pub h: f64,
    /// The largest error. There is none if the solver gave no finite result.
    pub error_max: Option<f64>,
    /// The error's L2 norm.
    pub error_l2: Option<f64>,
    /// The order between the grid before and this one.
    pub order: Option<f64>,
    /// The truncation error T_j left of the first interface, for our own solver in 1D.
    pub t_left: Option<f64>,
    /// The truncation error T_{j+1} right of it.
    pub t_right: Option<f64>,
    /// Where the first interface lies in its cell, from 0 to 1.
    pub phase: Option<f64>,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub(crate) asked: bool,
    /// An error this small may be rounding alone.
    #[cfg_attr(feature = "cli", serde(default))]
    pub(crate) round_off: f64,
    /// Whether the grid is too coarse for the exact u.
    #[cfg_attr(feature = "cli", serde(default))]
    pub(crate) too_coarse: bool,
    pub(crate) member: Option<Member>,
}

/// A grid's part in the fit. The grids of a family share their phases, and so their error constant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Member {
    pub family: u32,
    /// 0 is the finest.
    pub level: u32,
    /// Grids of one family and level are averaged with these weights, to meet the family's phases.
    pub weight: f64,
    /// The grid's phases less the family's, summed over the interfaces.
    pub mismatch: f64,
}

impl Row {
    pub(crate) fn at_round_off(&self) -> bool {
        self.error_max.is_some_and(|error| error <= self.round_off)
    }

    /// The grid, as messages name it.
    pub(crate) fn label(&self) -> String {
        self.n.map_or_else(|| format!("h = {:.4e}", self.h), |n| format!("N = {n}"))
    }
}

/// The rows, in columns.
pub(crate) struct Frame(DataFrame);

impl Frame {
    /// `error` picks the measure of error that is fitted.
    pub fn new(rows: &[Row], error: impl Fn(&Row) -> Option<f64>) -> PolarsResult<Self> {
        fn column<T>(rows: &[Row], get: impl Fn(&Row) -> T) -> Vec<T> {
            rows.iter().map(get).collect()
        }
        Ok(Self(df!(
            "asked" => column(rows, |row| row.asked),
            "h" => column(rows, |row| row.h),
            "error" => column(rows, error),
            "round_off" => column(rows, |row| row.round_off),
            "too_coarse" => column(rows, |row| row.too_coarse),
            "family" => column(rows, |row| row.member.map(|member| member.family)),
            "level" => column(rows, |row| row.member.map(|member| member.level)),
            "weight" => column(rows, |row| row.member.map(|member| member.weight)),
            "mismatch" => column(rows, |row| row.member.map(|member| member.mismatch)),
        )?))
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
    pub fn points(&self) -> PolarsResult<Vec<Point>> {
        let members = self.0.filter_seq(&self.0["family"].is_not_null())?;
        let weight = members["weight"].f64()?;
        let usable = members["error"].f64()?.gt(members["round_off"].f64()?)
            & !members["too_coarse"].bool()?.clone();
        let terms = df!(
            "family" => members["family"].as_materialized_series().clone(),
            "level" => members["level"].as_materialized_series().clone(),
            "weight" => weight.clone().into_series(),
            "x" => (weight * &logarithm(&members, "h")?).into_series(),
            "y" => (weight * &logarithm(&members, "error")?).into_series(),
            "mismatch" => (weight * members["mismatch"].f64()?).into_series(),
            "unusable" => (!usable).cast(&DataType::Float64)?,
        )?;
        // Its replacement is the lazy engine, which would double the build time.
        #[allow(deprecated)]
        let sums = terms.group_by_stable(["family", "level"])?.sum()?;
        let sums = sums.filter_seq(&sums["unusable_sum"].f64()?.equal(0.0))?;
        let mean = |name: &str| -> PolarsResult<Vec<f64>> {
            Ok((sums[name].f64()? / sums["weight_sum"].f64()?).into_no_null_iter().collect())
        };
        let (x, y, mismatch) = (mean("x_sum")?, mean("y_sum")?, mean("mismatch_sum")?);
        let keys =
            sums["family"].u32()?.into_no_null_iter().zip(sums["level"].u32()?.into_no_null_iter());
        Ok(keys
            .enumerate()
            .map(|(at, (family, level))| Point {
                family,
                level,
                x: x[at],
                y: y[at],
                mismatch: mismatch[at],
            })
            .collect())
    }
}

fn logarithm(frame: &DataFrame, name: &str) -> PolarsResult<Float64Chunked> {
    Ok(frame[name].f64()?.apply_values(f64::ln))
}
