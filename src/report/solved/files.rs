//! A solution for programs to read: CSV, JSON, Parquet and NumPy's format.

use std::io::{self, Write};

use npyz::WriterBuilder;
use polars::prelude::{Column, DataFrame};
use serde::Serialize;
use serde_json::{Value, json};

use super::history::Save;
use super::state::Solved;
use crate::report::SCHEMA;
use crate::report::columns::{Destination, write_frame};
use crate::solver::Trace;

impl Solved {
    /// All but the values at the nodes.
    fn details(&self) -> Value {
        let placed = |mut entry: Value, point: [f64; 3]| {
            self.axes().iter().zip(point).for_each(|(&axis, at)| entry[axis] = at.into());
            entry
        };
        let trace = |number: usize, &Trace { point, u, flux }: &Trace| {
            let sides = json!({ "interface": number, "u_left": u[0], "u_right": u[1], "flux_left": flux[0], "flux_right": flux[1] });
            placed(sides, point)
        };
        let interfaces = (1..).zip(&self.fluxes.at_interfaces);
        let traces = interfaces.flat_map(|(number, all)| all.iter().map(move |it| (number, it)));
        let points = self.points.iter().zip(self.readings());
        let second_grid = self.estimate.as_ref().map(|estimate| &estimate.from);
        let mut details = json!({
            "schema": SCHEMA,
            "version": env!("CARGO_PKG_VERSION"),
            "name": self.model.name,
            "scheme": self.scheme,
            "problem": self.problem,
            "cells": self.solution.cells,
            "iterations": self.solution.iterations(),
            "error_estimate": self.estimate.as_ref().map(|estimate| estimate.max),
            "unresolved": self.unresolved.iter().map(|it| it.json()).collect::<Value>(),
            "second_grid": second_grid.map(|grid| &grid.cells),
            "interfaces": traces.map(|(number, it)| trace(number, it)).collect::<Value>(),
            "points": points.map(|(point, it)| placed(json!(it), point.at)).collect::<Value>(),
        });
        if let Some(history) = &self.history {
            let save = |Save { moment, range, error_estimate, .. }: &Save| json!({ "t": moment.t, "u_min": range[0], "u_max": range[1], "error_estimate": error_estimate, "points": moment.readings });
            details["t"] = history.t.into();
            details["time"] = json!({ "start": history.span[0], "end": history.span[1], "steps": history.steps, "second_grid_steps": second_grid.and_then(|grid| grid.steps) });
            details["saves"] = history.saves.iter().map(save).collect();
        }
        details
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.axes().iter().chain(&["u", "flux"]))?;
        for ((point, &u), &flux) in
            self.sites.points().zip(&self.solution.values).zip(&self.fluxes.at_nodes)
        {
            writer.serialize((&point[..self.axes().len()], u, flux)).map_err(
                |error| match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => io::Error::other(format!("{other:?}")),
                },
            )?;
        }
        writer.flush()
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            details: Value,
            #[serde(flatten)]
            nodes: std::collections::BTreeMap<&'a str, &'a [f64]>,
            u: &'a [f64],
            flux: &'a [f64],
        }
        let nodes = self
            .axes()
            .iter()
            .enumerate()
            .map(|(axis, &name)| (name, self.sites.positions[axis].as_slice()))
            .collect();
        serde_json::to_writer(
            &mut *out,
            &Whole {
                details: self.details(),
                nodes,
                u: &self.solution.values,
                flux: &self.fluxes.at_nodes,
            },
        )?;
        writeln!(out)
    }

    pub fn write_parquet(&self, out: &mut dyn Write) -> io::Result<()> {
        crate::solver::memory::require(
            32.0 * ((self.axes().len() + 2) * self.solution.values.len()) as f64,
        )
        .map_err(io::Error::other)?;
        let coordinate = |(axis, &name): (usize, &&str)| {
            Column::new(
                name.into(),
                self.sites.points().map(|point| point[axis]).collect::<Vec<_>>(),
            )
        };
        let fields = [
            Column::new("u".into(), &self.solution.values),
            Column::new("flux".into(), &self.fluxes.at_nodes),
        ];
        let frame = DataFrame::new_infer_height(
            self.axes().iter().enumerate().map(coordinate).chain(fields).collect(),
        );
        write_frame(frame, Destination::Parquet, Some(self.details().to_string()), out)
    }

    /// u alone, indexed `[i, j, k]` along x, y and z.
    pub fn write_npy(&self, out: &mut dyn Write) -> io::Result<()> {
        let shape: Vec<u64> = self.solution.cells.iter().map(|&cells| cells as u64 + 1).collect();
        let order = if shape.len() == 1 { npyz::Order::C } else { npyz::Order::Fortran };
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&shape)
            .order(order)
            .writer(out)
            .begin_nd()?;
        writer.extend(self.solution.values.iter().copied())?;
        writer.finish()
    }
}
